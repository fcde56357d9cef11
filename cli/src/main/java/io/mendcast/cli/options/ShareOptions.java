package io.mendcast.cli.options;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mendcast.cli.options.output.PlayerOptions;
import io.mendcast.cli.options.output.RecordOptions;
import io.mendcast.cli.options.output.StatsOptions;
import io.mendcast.cli.values.Values;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.input.Input;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.SenderChannel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.text.Failure;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings of {@code share}: those of a sender, with a page in place of the input. */
public final class ShareOptions extends RoleOptions {
  @Mixin private final PlayerOptions page = new PlayerOptions();
  @Mixin private final PlayerOptions.Desktop desktop = new PlayerOptions.Desktop();
  @Mixin private final GroupOptions group = new GroupOptions();

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where the stream leaves from and reports come back. Default: any free port.")
  private @Nullable InetSocketAddress listen;

  @Option(
      names = "--bitrate",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description = "The most that the encoded stream takes, with its sound. Default: 3 Mbit/s.")
  private @Nullable Double bitrate;

  @Option(
      names = "--key-frame-interval",
      paramLabel = "TIME",
      description = "Send a key frame at least this often. Default: as the viewers need them.")
  private @Nullable Duration keyFrameInterval;

  @Mixin private final RepairOptions repair = new RepairOptions();
  @Mixin private final RecordOptions recording = new RecordOptions();
  @Mixin private final StatsOptions stats = new StatsOptions();

  private @Nullable Input input;

  /** Returns where the page is served, and how it is shown. */
  public PlayerOptions page() {
    return page;
  }

  public boolean isOnDesktop() {
    return desktop.isOn();
  }

  /** Returns the name that the stream is announced by. */
  public String streamName() {
    return group.announcement().orElseThrow().name().toString();
  }

  /** Returns what the browser's encoder is held to. */
  public EncoderSettings encoder() {
    // Before the engine's settings, which would blame a wrong rate on another flag.
    if (bitrate() < EncoderSettings.MIN_BITRATE || bitrate() > EncoderSettings.MAX_BITRATE) {
      throw Failure.usage("--bitrate must be from 100 kbit/s to 50 Mbit/s");
    }
    SenderSettings engine = engine();
    Recovery recovery = engine.feedback() ? Recovery.KEYFRAME : Recovery.NONE;
    try {
      return new EncoderSettings(
          VideoCodec.H264, bitrate(), recovery, 1, 1, engine.latency(), false, keyFrameInterval);
    } catch (IllegalArgumentException outOfRange) {
      throw CommonRepairOptions.asUsage(outOfRange);
    }
  }

  /** Takes the input that the page feeds. Call it before the channel is made. */
  public void setInput(Input input) {
    this.input = input;
  }

  @Override
  public void setChannelName(String channelName) {
    group.setChannelName(channelName);
  }

  @Override
  public void check() {
    page.check();
    encoder();
    if (engine().dropFrames()) {
      throw Failure.usage(
          "--drop-frames is for ready streams, and the browser drops frames itself; leave it out");
    }
    if (listen != null) {
      group.requirePeer("--listen", listen);
    }
  }

  @Override
  public ChannelRunner.Parts channel(Runnable awaitWarmUp) {
    Input fed = requireNonNull(input);
    SenderChannel channel =
        new SenderChannel(
            new SenderChannel.Setup(
                group.settings(), listen, engine(), sockets -> fed, group.wires(), awaitWarmUp));
    group.announcement().ifPresent(channel::announce);
    recording.file().ifPresent(channel::record);
    return new ChannelRunner.Parts(channel, stats.sink(recording.beside(List.of())));
  }

  @Override
  public void reconfigure(Channel channel) {
    ((SenderChannel) channel).reconfigure(engine());
  }

  private double bitrate() {
    return requireNonNullElse(bitrate, EncodeOptions.BITRATE);
  }

  private SenderSettings engine() {
    return repair.settings(
        group.checkedDestination(), group.hasOnlyName(), bitrate(), /* splitLanes= */ 1);
  }
}
