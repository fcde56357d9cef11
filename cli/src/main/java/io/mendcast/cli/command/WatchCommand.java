package io.mendcast.cli.command;

import io.mendcast.cli.options.KeyOptions;
import io.mendcast.cli.options.PlayerOptions;
import io.mendcast.cli.options.RecordOptions;
import io.mendcast.cli.terminal.Logging;
import io.mendcast.cli.terminal.Service;
import io.mendcast.cli.terminal.StreamChoice;
import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.KeyFrameGate;
import io.mendcast.runtime.output.Output;
import io.mendcast.runtime.recording.Recorder;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.web.WebChannel;
import io.mendcast.web.WebWarmUp;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mendcast watch}. */
@Command(
    name = "watch",
    description = "Find a stream on this network, and play it in the browser.",
    footer = {"%nExamples:", "  mendcast watch", "  mendcast watch \"Room 4\" --key-file room.key"})
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
public final class WatchCommand implements Callable<Integer> {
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
  @Mixin private final RecordOptions recording = new RecordOptions();

  @Override
  public Integer call() throws IOException, InterruptedException {
    WireFactory wires = keys.wires();
    // The search leaves the cores idle. The engines' warm-up would take them from the browser.
    new Thread(WebWarmUp::run, Logging.SILENT_THREAD).start();
    player.address();
    if (recording.file().isPresent()) {
      Recorder.check(recording.file().get());
    }
    FoundStream stream = choose();
    Announcement announced = stream.announcement();
    if (announced.keyNeeded() && !keys.isGiven()) {
      throw Failure.usage(
          "\"%s\" needs a key; give --key-file, with the sender's file".formatted(stream.name()));
    }

    Output.Opener web =
        player
            .output(new WebChannel.Label(stream.name().toString(), 1))
            .withRecording(recording.file().orElse(null));
    Output.Opener shown =
        sockets -> {
          Output output = web.open(sockets);
          player.show("/", spec.commandLine().getOut());
          return output;
        };
    ReceiverChannel channel =
        new ReceiverChannel(
            new ReceiverChannel.Setup(
                new GroupSettings(
                    announced.group(),
                    stream.via(),
                    announced.source(),
                    /* ttl= */ 1,
                    /* dscp= */ 0),
                ReceiverSettings.DEFAULT,
                /* proxyListen= */ null,
                shown,
                KeyFrameGate::new,
                ConcealmentSwitch.When.AUTO,
                /* stopAtEnd= */ false,
                wires,
                /* awaitWarmUp= */ () -> {}));
    channel.follow(stream);
    return new Service(List.of(new ChannelRunner("", channel, TotalsSink.NONE)), null).run();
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
