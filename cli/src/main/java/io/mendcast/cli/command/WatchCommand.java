package io.mendcast.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.cli.options.KeyOptions;
import io.mendcast.cli.options.ReceiveOptions;
import io.mendcast.cli.options.output.PlayerOptions;
import io.mendcast.cli.options.output.RecordOptions;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.cli.terminal.Service;
import io.mendcast.cli.terminal.StopSignal;
import io.mendcast.cli.terminal.StreamChoice;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.page.PrivatePage;
import io.mendcast.runtime.recording.Recorder;
import io.mendcast.runtime.watch.Player;
import io.mendcast.runtime.watch.WatchPage;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.web.WebWarmUp;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mendcast watch}. */
@Command(
    name = "watch",
    description = "Find a stream on this network, and play it in the browser.",
    footer = {
      "%nExamples:",
      "  mendcast watch",
      "  mendcast watch --desktop",
      "  mendcast watch \"Room 4\" --key-file room.key"
    })
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
public final class WatchCommand implements Callable<Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(WatchCommand.class);

  /** Long enough for a sender that is started at the same moment. */
  private static final Duration PATIENCE = Duration.ofSeconds(6);

  @Spec private CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME",
      description = "The stream's name. Default: the only stream, or a choice of all.")
  private @Nullable String name;

  @Mixin private final SearchOptions where = new SearchOptions();
  @Mixin private final KeyOptions keys = new KeyOptions();
  @Mixin private final PlayerOptions player = new PlayerOptions();
  @Mixin private final PlayerOptions.Desktop desktop = new PlayerOptions.Desktop();
  @Mixin private final RecordOptions recording = new RecordOptions();
  @Mixin private final ReceiveOptions.Viewer viewer = new ReceiveOptions.Viewer();

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (!desktop.isOn()) {
      return runInTerminal();
    }
    CommandPage page = new CommandPage("watch", player, true, spec.commandLine().getOut());
    return page.run(() -> runOn(page));
  }

  @SuppressWarnings("try") // The signal is only held open.
  private int runOn(CommandPage own) throws IOException, InterruptedException {
    WireFactory key = keys.isGiven() ? keys.wires() : null;
    Path file = checkedRecording();
    String viewerName = viewer.name();
    if (name != null && !name.isBlank()) {
      own.setQuery("?name=" + URLEncoder.encode(name, UTF_8));
    }
    PrivatePage opened = own.open().orElse(null);
    if (opened != null) {
      try (StopSignal signal = new StopSignal(opened.tabs()::quit);
          WatchPage page = new WatchPage(opened, where::open, key, file, viewerName)) {
        LOG.info("ready: the page lists the streams");
        own.show();
        page.run();
      }
    }
    return ExitCode.OK;
  }

  private int runInTerminal() throws IOException, InterruptedException {
    WireFactory wires = keys.wires();
    // The search leaves the cores idle. The engines' warm-up would take them from the browser.
    new Thread(WebWarmUp::run, Logging.SILENT_THREAD).start();
    InetSocketAddress address = player.address();
    Path file = checkedRecording();
    String viewerName = viewer.name();
    FoundStream stream = choose();
    if (stream.announcement().keyNeeded() && !keys.isGiven()) {
      throw Failure.usage(
          "\"%s\" needs a key; give --key-file, with the sender's file".formatted(stream.name()));
    }
    String url = "http://" + Addresses.format(address) + "/";
    ChannelRunner receiver =
        new Player(address, file, viewerName)
            .receiver(
                stream, wires, "", served -> player.showUrl(url, spec.commandLine().getOut()));
    return new Service(List.of(receiver), null).run();
  }

  private @Nullable Path checkedRecording() throws IOException {
    Path file = recording.file().orElse(null);
    if (file != null) {
      Recorder.check(file);
    }
    return file;
  }

  private FoundStream choose() throws IOException, InterruptedException {
    String wanted = name == null || name.isBlank() ? null : name;
    List<FoundStream> streams;
    try (Search search = where.open()) {
      streams = search.find(wanted, PATIENCE);
      if (streams.isEmpty()) {
        throw Failure.atRunTime(search.explainNothing(wanted));
      }
    }
    if (streams.size() == 1) {
      return streams.get(0);
    }
    BufferedReader in =
        new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()));
    return StreamChoice.ask(streams, in, spec.commandLine().getErr());
  }
}
