package io.mendcast.cli.options;

import io.mendcast.cli.options.output.OutputOptions;
import io.mendcast.cli.options.output.RecordOptions;
import io.mendcast.cli.options.output.StatsOptions;
import io.mendcast.cli.values.ThisHost;
import io.mendcast.protocol.message.Presence;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.KeyFrameGate;
import io.mendcast.runtime.output.Output;
import io.mendcast.runtime.output.OutputSettings;
import io.mendcast.runtime.watch.AllStreams;
import io.mendcast.text.Failure;
import io.mendcast.text.Listing;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The settings of {@code receive}. */
public final class ReceiveOptions extends RoleOptions {
  /** What a receiver is called at the sender. */
  public static final class Viewer {
    @Option(
        names = "--viewer-name",
        paramLabel = "NAME",
        description = "What the sender's status calls this viewer. Default: this host's name.")
    private @Nullable String name;

    /** Returns the name, which is empty for a viewer that is to be shown by its address. */
    public String name() {
      if (name == null) {
        return ThisHost.name().orElse("");
      }
      if (!Presence.asName(name).equals(name.strip())) {
        throw Failure.usage(
            "--viewer-name must be printable text of at most %d bytes"
                .formatted(Presence.MAX_NAME_BYTES));
      }
      return name;
    }
  }

  @Mixin private final GroupOptions group = new GroupOptions();
  @Mixin private final ListingOptions lists = new ListingOptions();
  @Mixin private final OutputOptions outputs = new OutputOptions();
  @Mixin private final RecordOptions recording = new RecordOptions();
  @Mixin private final Viewer viewer = new Viewer();

  @Option(
      names = "--all",
      description =
          "Serve every stream that is announced, or with --name those of one sender, and join each"
              + " only while it is watched or recorded. The default --output is web://:8080.")
  private boolean all;

  @Option(
      names = "--feedback",
      split = ",",
      paramLabel = "HOST:PORT",
      description = "The proxies for reports, best first. After them, and by default: the sender.")
  private List<InetSocketAddress> feedback = new ArrayList<>();

  @Option(
      names = "--proxy-listen",
      paramLabel = "HOST:PORT",
      description = "Also be a proxy on this address, which reports on as --feedback says.")
  private @Nullable InetSocketAddress proxyListen;

  @Option(
      names = "--sent-to",
      paramLabel = "GROUP:PORT",
      description = "With a key: the sender's --group, if a relay moves the stream to this one.")
  private @Nullable InetSocketAddress sentTo;

  @Option(
      names = "--conceal",
      negatable = true,
      paramLabel = "TRUE_OR_FALSE",
      description =
          "Fill the holes that repair leaves with valid video, for any player."
              + " Default: in web:// outputs and recordings, and in all if the sender has --encode.")
  private @Nullable Boolean conceal;

  @Option(
      names = "--exit-on-end",
      description = "Exit when the stream ends; do not await the next.")
  private boolean exitOnEnd;

  @Mixin private final StatsOptions stats = new StatsOptions();
  @Mixin final Retry retry = new Retry();

  private int position = 1;
  private List<WebChannel> served = List.of();

  @Override
  public void setChannelName(String channelName) {
    group.setChannelName(channelName);
  }

  @Override
  public void prepare() throws IOException, InterruptedException {
    if (group.hasOnlyName() && !all) {
      group.find();
      check();
    }
  }

  @Override
  public synchronized void setPosition(int position) {
    this.position = position;
    served.forEach(channel -> channel.relabel(label()));
  }

  /** Returns what these settings have lists show. */
  public Listing listing() {
    return lists.listing();
  }

  @Override
  public void reconfigure(Channel channel) {
    ((ReceiverChannel) channel).relist(lists.listing());
  }

  @Override
  public void check() {
    viewer.name();
    if (all) {
      outputs.siteForAll(false);
    }
    if (group.hasOnlyName()) {
      group.checkAllButAddresses();
      return;
    }
    group.checkedAddress();
    feedback.forEach(address -> group.requirePeer("--feedback", address));
    ProxyOptions.requireUpstreams("--feedback", feedback);
    if (proxyListen != null) {
      group.requirePeer("--proxy-listen", proxyListen);
    }
  }

  @Override
  public ChannelRunner.Parts channel(Runnable awaitWarmUp) {
    OutputSettings output = outputs.settings(label()).withRecording(recording.file().orElse(null));
    ReceiverChannel channel =
        receiver(
            group.settings(),
            sentTo == null ? group.wires() : group.wires().sentTo(sentTo),
            output.telling(this::handleServed),
            awaitWarmUp);
    group.found().ifPresent(channel::follow);
    channel.relist(lists.listing());
    return new ChannelRunner.Parts(channel, stats.sink(recording.beside(output.endpoints())));
  }

  /** Returns what {@code --all} is made of. */
  public AllStreams.Setup allStreams(Runnable awaitWarmUp) {
    WireFactory key = WireFactory.PLAIN.equals(group.wires()) ? null : group.wires();
    return new AllStreams.Setup(
        group::search,
        group.name().orElse(null),
        outputs.siteForAll(key != null),
        outputs.origins(),
        recording.file().orElse(null),
        key,
        (stream, wires, output) -> {
          ReceiverChannel channel = receiver(group.settingsFor(stream), wires, output, () -> {});
          channel.follow(stream);
          return channel;
        },
        awaitWarmUp);
  }

  private ReceiverChannel receiver(
      GroupSettings where, WireFactory wires, Output.Opener output, Runnable awaitWarmUp) {
    return new ReceiverChannel(
        new ReceiverChannel.Setup(
            where,
            new ReceiverSettings(feedback, viewer.name()),
            proxyListen,
            output,
            KeyFrameGate::new,
            ConcealmentSwitch.When.of(conceal),
            exitOnEnd,
            wires,
            awaitWarmUp));
  }

  private synchronized WebChannel.Label label() {
    return new WebChannel.Label(group.title(), position);
  }

  /** The channel may have been moved while it opened. */
  private synchronized void handleServed(List<WebChannel> channels) {
    served = channels;
    setPosition(position);
  }
}
