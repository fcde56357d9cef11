package io.mendcast.cli.demo;

import static io.mendcast.cli.options.CommonRepairOptions.checkFlags;

import com.google.common.base.Ascii;
import com.google.common.io.Closer;
import io.mendcast.cli.options.StatusOptions;
import io.mendcast.cli.options.output.PlayerOptions;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.cli.terminal.Service;
import io.mendcast.concealment.pes.Mending.MotionSources;
import io.mendcast.input.StreamSource;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.runtime.output.Output;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.Scenario;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mendcast demo}. */
@Command(
    name = "demo",
    description = "Compare schemes over lossy multicast on this host alone.",
    footer = {
      "%nExamples:",
      "  mendcast demo",
      "  mendcast demo --watch",
      "  mendcast demo clip.mp4 --status :9701"
    })
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
public final class DemoCommand implements Callable<Integer> {

  private static final Duration MAX_DURATION = Duration.ofSeconds(15);

  /** The most of a clip that is sent. Each receiver writes a copy of it to the temporary folder. */
  private static final int MAX_BYTES = 8 << 20;

  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final Duration WARM_UP = Duration.ofSeconds(4);
  private static final int BAR_WIDTH = 20;

  private record Case(String label, Scheme scheme, int budgetPercent) {
    SenderSettings settings(InetSocketAddress group, Duration latency) {
      return SenderSettings.builder(group)
          .latency(latency)
          .scheme(scheme)
          .repairBudget(budgetPercent / 100.0)
          .build();
    }
  }

  private static final List<Case> CASES =
      List.of(
          new Case("no repair", Scheme.NONE, 0),
          new Case("plain Type-II", Scheme.TYPE2, 5),
          new Case("Mendcast", Scheme.AUTO, 5),
          new Case("Mendcast", Scheme.AUTO, 25));

  private static final String COMPARISON =
      "One video loses %d%% of its packets, and both kinds of repair get %d%% more bytes: plain"
          + " Type-II treats all packets alike, Mendcast saves first what the picture needs most, and"
          + " concealment hides what is still lost.";

  /** What the pictures of the page share. */
  private record Page(Clip clip, String comparison, AtomicInteger unopened) {}

  @Spec private CommandSpec spec;

  @Parameters(arity = "0..1", paramLabel = "FILE", description = "Default: a built-in clip.")
  private @Nullable Path file;

  @Option(
      names = "--latency",
      paramLabel = "TIME",
      description =
          "The time there is for repair; a busy host needs more. Default: ${bundle:default--latency}.")
  private Duration latency = SenderSettings.DEFAULT_LATENCY;

  @Option(
      names = "--watch",
      description = "Play the schemes side by side in the browser, until Ctrl-C.")
  private boolean watch;

  @Mixin private final PlayerOptions player = new PlayerOptions();
  @Mixin private final StatusOptions status = new StatusOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    checkFlags(() -> SenderSettings.checkLatency(latency));
    StreamSource source = file == null ? DemoClip.BUILT_IN : StreamSource.file(file);
    Clip clip = Clip.of(DemoClip.head(source, MAX_DURATION, MAX_BYTES));
    Logging.showOnlyWarnings();
    InetSocketAddress page = status.address();
    if (watch) {
      return showPictures(clip, page);
    }
    if (page != null) {
      return showLive(clip, page);
    }
    PrintWriter err = spec.commandLine().getErr();
    err.printf(
        Locale.ROOT,
        "Sending %.1f s of %s over multicast on the loopback interface,%n"
            + "in %d ways at once, each to %d receivers that lose %d%% of their packets.%n",
        clip.durationNanos() / 1e9,
        source.name(),
        CASES.size(),
        DemoChannel.RECEIVERS,
        DemoChannel.LOSS_PERCENT);
    // Dozens of engines are about to share one JVM, so it needs a longer warm-up than one does.
    Clip warmUp = Clip.of(DemoClip.head(DemoClip.BUILT_IN, WARM_UP, MAX_BYTES));
    CASES.forEach(each -> WarmUp.simulate(warmUp, each.settings(Scenario.GROUP, latency)));

    List<DemoChannel> runs = new ArrayList<>();
    try (Closer closer = Closer.create()) {
      for (Case each : CASES) {
        DemoChannel run = closer.register(channel(each, clip, false, null));
        runs.add(run);
        run.open();
      }
      await(runs, clip.durationNanos() + latency.toNanos(), err);
    }
    printResults(clip, runs);
    return ExitCode.OK;
  }

  /** Without repair, receivers report no losses, so that case has nothing to show. */
  private int showLive(Clip clip, InetSocketAddress page) throws IOException, InterruptedException {
    List<ChannelRunner> channels = new ArrayList<>();
    for (Case each : CASES.subList(1, CASES.size())) {
      String name = "%s, %d%% budget".formatted(each.label, each.budgetPercent);
      channels.add(new ChannelRunner(name, channel(each, clip, true, null), TotalsSink.NONE));
    }
    // The page opens on the first, and Mendcast at a short budget has the most to show.
    Collections.swap(channels, 0, 1);
    spec.commandLine()
        .getErr()
        .printf(
            "Sending the clip in a loop on the loopback interface, in %d ways, each to %d receivers%n"
                + "that lose %d%% of their packets. Watch at %s and end with Ctrl-C.%n"
                + "The budget of 5%% is too small on purpose, so the page and the log will warn of it.%n",
            channels.size(),
            DemoChannel.RECEIVERS,
            DemoChannel.LOSS_PERCENT,
            Service.statusUrl(page));
    WarmUp.start();
    return new Service(channels, () -> page).run();
  }

  /** Shows the cases with a short budget, and the last of them with concealment too. */
  private int showPictures(Clip clip, @Nullable InetSocketAddress statusPage)
      throws IOException, InterruptedException {
    List<Case> cases = CASES.subList(0, CASES.size() - 1);
    List<ChannelRunner> channels = new ArrayList<>();
    int budgetPercent = cases.get(cases.size() - 1).budgetPercent;
    String comparison = COMPARISON.formatted(DemoChannel.LOSS_PERCENT, budgetPercent);
    Page page = new Page(clip, comparison, new AtomicInteger(cases.size() + 1));
    for (Case each : cases) {
      int position = channels.size() + 1;
      String title = Ascii.toUpperCase(each.label.charAt(0)) + each.label.substring(1);
      Output.Opener plain = viewer(title, position, MotionSources.NONE, page);
      Output.Opener shown = plain;
      if (position == cases.size()) {
        Output.Opener concealed =
            viewer(title + " with concealment", position + 1, MotionSources.ALL, page);
        shown = sockets -> Output.all(plain.open(sockets), concealed.open(sockets));
      }
      channels.add(new ChannelRunner(title, channel(each, clip, true, shown), TotalsSink.NONE));
    }
    spec.commandLine()
        .getErr()
        .printf(
            "Sending the clip in a loop on the loopback interface, to %d receivers that lose %d%% of%n"
                + "their packets, with a repair budget of only %d%%. The page shows one of them. End with"
                + " Ctrl-C.%n",
            DemoChannel.RECEIVERS, DemoChannel.LOSS_PERCENT, budgetPercent);
    WarmUp.start();
    return new Service(channels, statusPage == null ? null : () -> statusPage).run();
  }

  /** The last viewer to open shows the page. */
  private Output.Opener viewer(String title, int position, MotionSources motion, Page page)
      throws IOException {
    Output.Opener web = player.output(new WebChannel.Label(title, position));
    return sockets -> {
      Output output = web.open(sockets);
      WebChannel tile = output.webChannels().get(0);
      if (page.unopened.decrementAndGet() == 0) {
        player.show("/?all", spec.commandLine().getOut());
      }
      IntactShare share =
          new IntactShare(page.clip, score -> tile.describe(page.comparison, score));
      return new DemoPicture(output, motion, share::accept).start();
    };
  }

  private DemoChannel channel(Case each, Clip clip, boolean live, Output.@Nullable Opener viewer) {
    return new DemoChannel(clip.bytes(), group -> each.settings(group, latency), live, viewer);
  }

  private static void await(List<DemoChannel> runs, long expectedNanos, PrintWriter err)
      throws IOException, InterruptedException {
    long startNanos = SystemClock.nowNanos();
    int shown = 0;
    for (DemoChannel run : runs) {
      while (!run.isFinished()) {
        long elapsedNanos = SystemClock.nowNanos() - startNanos;
        if (elapsedNanos > expectedNanos + PATIENCE.toNanos()) {
          err.println();
          throw Failure.atRunTime(
              "the receivers did not hear the end of the clip; check that no firewall drops"
                  + " multicast on the loopback interface");
        }
        for (; shown < Math.min(99, 100 * elapsedNanos / expectedNanos); shown++) {
          err.print(shown % 20 == 0 ? shown + "%" : shown % 2 == 0 ? "." : "");
        }
        err.flush();
        Thread.sleep(100);
      }
    }
    err.printf(" done%n%n");
  }

  private void printResults(Clip clip, List<DemoChannel> runs) throws IOException {
    PrintWriter out = spec.commandLine().getOut();
    String row = "%-14s %6s   %-28s %s%n";
    String unit = clip.index().frames().isEmpty() ? "packets" : "frames";
    out.printf(row, "scheme", "budget", unit + " intact", "byte-identical");
    for (int i = 0; i < runs.size(); i++) {
      List<ReceivedClip> pictures = runs.get(i).pictures(clip);
      double intact =
          pictures.stream().mapToDouble(ReceivedClip::framesIntact).average().orElseThrow();
      // Rounded down, so that 100% means all.
      double percent = Math.floor(intact * 1000) / 10;
      out.printf(
          row,
          CASES.get(i).label,
          CASES.get(i).budgetPercent + "%",
          String.format(Locale.ROOT, "%5.1f%% %s", percent, "#".repeat((int) (intact * BAR_WIDTH))),
          pictures.stream().filter(ReceivedClip::isWhole).count() + " of " + pictures.size());
    }
    out.flush();
  }
}
