package io.mendcast.cli.options;

import io.mendcast.cli.options.output.RecordOptions;
import io.mendcast.cli.options.output.StatsOptions;
import io.mendcast.input.Input;
import io.mendcast.input.InputSettings;
import io.mendcast.input.capture.EncodedInputSettings;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.SenderChannel;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings of {@code send}. */
public final class SendOptions extends RoleOptions {
  @Mixin private final InputOptions inputs = new InputOptions();
  @Mixin private final GroupOptions group = new GroupOptions();
  @Mixin private final ListingOptions lists = new ListingOptions();

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Where the stream leaves from and reports come back. Default: any free port.")
  private @Nullable InetSocketAddress listen;

  @Mixin private final EncodeOptions encode = new EncodeOptions();
  @Mixin private final RepairOptions repair = new RepairOptions();
  @Mixin private final RecordOptions recording = new RecordOptions();
  @Mixin private final StatsOptions stats = new StatsOptions();
  @Mixin final Retry retry = new Retry();
  private boolean alone;

  @Override
  public void setChannelName(String channelName) {
    group.setChannelName(channelName);
    alone = channelName.isEmpty();
  }

  @Override
  public void check() {
    inputs.check(encode.isOn(), engine().feedback());
    if (listen != null) {
      group.requirePeer("--listen", listen);
    }
  }

  @Override
  public void checkPartly() {
    repair.settings(
        new InetSocketAddress("239.0.0.0", 0), /* named= */ false, encode, /* paths= */ 1);
  }

  @Override
  public ChannelRunner.Parts channel(Runnable awaitWarmUp) {
    InputSettings input = inputs.settings(group.settings(), alone);
    Input.Opener opener =
        encode
            .settings(engine().latency())
            .map(encoder -> engine().splitLanes() > 1 ? encoder.withSeparateLanes() : encoder)
            .<Input.Opener>map(encoder -> new EncodedInputSettings(input, encoder))
            .orElse(input);
    SenderChannel.Setup setup =
        new SenderChannel.Setup(
            group.settings(), listen, engine(), opener, group.wires(), awaitWarmUp);
    SenderChannel channel = new SenderChannel(setup);
    group
        .announcement()
        .map(each -> each.withListing(lists.listing()))
        .ifPresent(channel::announce);
    recording.file().ifPresent(channel::record);
    return new ChannelRunner.Parts(
        channel, stats.sink(recording.beside(List.of(input.endpoint()))));
  }

  @Override
  public void reconfigure(Channel channel) {
    ((SenderChannel) channel).reconfigure(engine());
    ((SenderChannel) channel).relist(lists.listing());
  }

  /** Returns what the engine is told. */
  public SenderSettings engine() {
    return repair.settings(group.checkedDestination(), group.hasOnlyName(), encode, group.paths());
  }
}
