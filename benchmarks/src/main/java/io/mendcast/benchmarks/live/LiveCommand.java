package io.mendcast.benchmarks.live;

import io.mendcast.benchmarks.conceal.StrictDecoders;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabCommand;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.PortSwitch;
import io.mendcast.benchmarks.lab.Viewer;
import io.mendcast.benchmarks.lab.Viewer.Picture;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Times how soon a receiver has an exact picture, after an outage and after it joins. */
@Command(
    name = "benchmarks/live",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    description = "Measure the live encoder with real processes, in network namespaces.",
    showDefaultValues = true,
    subcommands = {RateCommand.class, CompareCommand.class})
public final class LiveCommand {
  private static final int PICTURES_BEFORE_OUTAGES = 60;
  private static final int PICTURES_AFTER_JOINING = 10;

  /** The link works for this long after each outage, and for up to half as long again. */
  private static final int REST_MILLIS = 1500;

  /** When the link went, and when it was back. */
  private record Outage(long fromNanos, long toNanos) {}

  private LiveCommand() {}

  public static void main(String[] args) {
    System.exit(run(args));
  }

  /** Returns the exit code. */
  static int run(String... args) {
    return LabCommand.withShortErrors(new CommandLine(new LiveCommand())).execute(args);
  }

  /** Starts one receiver after another in mid-stream. */
  @Command(description = "How soon a receiver that joins has a picture.")
  void join(
      @Mixin LiveLab.Options options,
      @Option(names = "--trials", paramLabel = "N", defaultValue = "20") int trials)
      throws IOException, InterruptedException {
    try (LiveLab lab = new LiveLab(options)) {
      Viewer intact = lab.watch(lab.addHost());
      LabProcess sender = lab.send();
      intact.awaitPictures(PICTURES_AFTER_JOINING);
      Host host = lab.addHost();
      List<Viewer> joiners = new ArrayList<>();
      for (int trial = 0; trial < trials; trial++) {
        Viewer joiner = lab.watch(host);
        joiner.awaitPictures(PICTURES_AFTER_JOINING);
        joiner.process().stop();
        joiners.add(joiner);
      }
      sender.stop();
      reportJoins(joiners, intact.intactPictures());
    }
  }

  private static void reportJoins(List<Viewer> joiners, Map<Long, Picture> sent)
      throws IOException, InterruptedException {
    List<Long> sinceJoin = new ArrayList<>();
    List<Long> sinceStart = new ArrayList<>();
    for (Viewer joiner : joiners) {
      Picture first =
          joiner.pictures().values().stream()
              .filter(picture -> Viewer.hasExactly(sent, picture))
              .findFirst()
              .orElseThrow(() -> new IOException("a joiner had no exact picture"));
      sinceJoin.add((first.cameNanos() - joiner.joinedNanos()) / 1_000_000);
      sinceStart.add((first.cameNanos() - joiner.startNanos()) / 1_000_000);
    }
    System.out.println("Milliseconds until the first exact picture is put out:");
    printSpread("from joining the group", sinceJoin);
    printSpread("from the start of the command", sinceStart);
  }

  /** Cuts one of two receivers off again and again. */
  @Command(description = "How soon the picture is exact again after an outage.")
  void outage(
      @Mixin LiveLab.Options options,
      @Option(names = "--trials", paramLabel = "N", defaultValue = "40") int trials,
      @Option(names = "--outage", paramLabel = "MS", defaultValue = "250") int outageMillis,
      @Option(names = "--latency", paramLabel = "MS", defaultValue = "150") int latencyMillis)
      throws IOException, InterruptedException {
    try (LiveLab lab = new LiveLab(options);
        StrictDecoders strict = new StrictDecoders(LiveLab.CHECKOUT)) {
      Viewer intact = lab.watch(lab.addHost());
      Host unlucky = lab.addHost();
      Viewer cutOff = lab.watch(unlucky);
      PortSwitch port = lab.lan().portSwitch(unlucky, lab.file("bridge.log"));
      LabProcess sender = lab.send("--latency", latencyMillis + "ms");
      cutOff.awaitPictures(PICTURES_BEFORE_OUTAGES);
      List<Outage> outages = interrupt(port, trials, outageMillis);
      sender.stop();
      reportOutages(outages, intact.intactPictures(), cutOff.pictures(), latencyMillis);
      StrictDecoders.Outcome outcome =
          strict.openH264(Files.readAllBytes(cutOff.process().output()));
      System.out.printf(
          "OpenH264 without its concealment: %d frames and %d errors%n",
          outcome.frames(), outcome.errors());
    }
  }

  private static List<Outage> interrupt(PortSwitch port, int trials, int outageMillis)
      throws IOException, InterruptedException {
    SplittableRandom random = new SplittableRandom(1);
    List<Outage> outages = new ArrayList<>();
    for (int trial = 0; trial < trials; trial++) {
      long fromNanos = System.nanoTime();
      port.setForwarding(false);
      Thread.sleep(outageMillis);
      outages.add(new Outage(fromNanos, System.nanoTime()));
      port.setForwarding(true);
      Thread.sleep(REST_MILLIS + random.nextInt(REST_MILLIS / 2));
    }
    return outages;
  }

  private static void reportOutages(
      List<Outage> outages, Map<Long, Picture> sent, Map<Long, Picture> seen, int latencyMillis)
      throws IOException {
    List<Long> played = new ArrayList<>();
    List<Long> encoded = new ArrayList<>();
    List<Long> millis = new ArrayList<>();
    for (Outage outage : outages) {
      long endNanos = outage.toNanos() + REST_MILLIS * 1_000_000L;
      List<Picture> span =
          sent.values().stream()
              .filter(each -> each.cameNanos() > outage.fromNanos() && each.cameNanos() < endNanos)
              .toList();
      int healed = span.size();
      while (healed > 0 && Viewer.hasExactly(seen, span.get(healed - 1))) {
        healed--;
      }
      if (healed == span.size()) {
        throw new IOException("the picture was still not exact " + REST_MILLIS + " ms later");
      }
      List<Picture> upToExact = span.subList(0, healed + 1);
      played.add(countAfter(upToExact, outage.toNanos()));
      encoded.add(countAfter(upToExact, outage.toNanos() + latencyMillis * 1_000_000L));
      millis.add(Math.max(0, span.get(healed).cameNanos() - outage.toNanos()) / 1_000_000);
    }
    System.out.println("From the link's return to the first picture that is exact for good:");
    printSpread("frames played, with that one", played);
    printSpread("frames sent, with that one", encoded);
    printSpread("milliseconds, until it is played", millis);
    System.out.println("Frames played in each trial: " + played);
  }

  private static long countAfter(List<Picture> pictures, long nanos) {
    return pictures.stream().filter(each -> each.cameNanos() > nanos).count();
  }

  private static void printSpread(String what, List<Long> values) {
    List<Long> sorted = values.stream().sorted().toList();
    System.out.printf(
        "  %s: median %d, from %d to %d%n",
        what, sorted.get(sorted.size() / 2), sorted.get(0), sorted.get(sorted.size() - 1));
  }
}
