package io.mendcast.cli.demo;

import com.google.common.io.Closer;
import io.mendcast.codec.ts.Pacer;
import io.mendcast.input.PacedInput;
import io.mendcast.input.StreamSource;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.Intake;
import io.mendcast.runtime.channel.ReceiverChannel;
import io.mendcast.runtime.channel.SenderChannel;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.runtime.output.Output;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.NetworkThread;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One sender and its lossy receivers, on one thread and on a group of their own on the loopback
 * interface. Its totals are the sender's.
 */
final class DemoChannel extends Channel {
  static final int RECEIVERS = 8;
  static final int LOSS_PERCENT = 5;

  private final byte[] clip;
  private final Function<InetSocketAddress, SenderSettings> settings;
  private final boolean live;
  private final Output.@Nullable Opener viewer;
  private final List<ReceiverChannel> receivers = new ArrayList<>();
  private final List<Path> received = new ArrayList<>();
  private volatile @Nullable SenderChannel sender;

  /**
   * A {@code live} one is for a page: it sends the clip in a loop, and keeps nothing of what its
   * receivers put out. A {@code viewer} is the output of the first receiver.
   */
  DemoChannel(
      byte[] clip,
      Function<InetSocketAddress, SenderSettings> settings,
      boolean live,
      Output.@Nullable Opener viewer) {
    super("send");
    this.clip = clip;
    this.settings = settings;
    this.live = live;
    this.viewer = viewer;
  }

  @Override
  protected Driver wire(NetworkThread network, Closer closer)
      throws IOException, InterruptedException {
    if (live) {
      WarmUp.await();
    }
    // The first receiver gets a free port, so that demos side by side do not hear each other.
    String host = "239.255.77." + ThreadLocalRandom.current().nextInt(1, 255);
    NetworkInterface loopback = Interfaces.loopback();
    GroupSettings group = GroupSettings.on(new InetSocketAddress(host, 0), loopback, 1);
    for (int i = 0; i < RECEIVERS; i++) {
      Output.Opener output = i == 0 && viewer != null ? viewer : sockets -> openOutput();
      ReceiverChannel receiver = closer.register(receiver(group, /* seed= */ i + 1, output));
      receiver.openOn(network);
      receivers.add(receiver);
      group = GroupSettings.on(new InetSocketAddress(host, receiver.port()), loopback, 1);
    }
    SenderChannel channel = closer.register(sender(group));
    channel.openOn(network);
    sender = channel;
    return channel.driver();
  }

  @Override
  protected void superviseToEnd() throws IOException, InterruptedException {
    awaitEnd();
  }

  @Override
  public void finish() {
    driver().stop();
  }

  @Override
  public Optional<ChannelTotals> totals() {
    return Optional.ofNullable(sender).flatMap(Channel::totals);
  }

  @Override
  public Optional<Intake> intake() {
    return Optional.ofNullable(sender).flatMap(Channel::intake);
  }

  @Override
  public Optional<SenderView> view() {
    return Optional.ofNullable(sender).flatMap(Channel::view);
  }

  @Override
  protected void logTotals() {
    // The status page has shown them.
  }

  /** Tells whether the sender and every receiver have come to the end of the clip. */
  boolean isFinished() throws IOException, InterruptedException {
    for (Channel receiver : receivers) {
      if (!receiver.awaitEnd(Duration.ZERO)) {
        return false;
      }
    }
    return awaitEnd(Duration.ZERO);
  }

  /** Returns what each receiver has put out, which is complete once the channel is closed. */
  List<ReceivedClip> pictures(Clip sent) throws IOException {
    List<ReceivedClip> pictures = new ArrayList<>();
    for (Path file : received) {
      pictures.add(ReceivedClip.of(sent, Files.readAllBytes(file)));
    }
    return pictures;
  }

  private ReceiverChannel receiver(GroupSettings group, long seed, Output.Opener output) {
    return new ReceiverChannel(
        new ReceiverChannel.Setup(
            group,
            ReceiverSettings.DEFAULT,
            /* proxyListen= */ null,
            output,
            Output::ungated,
            ConcealmentSwitch.When.NEVER,
            /* stopAtEnd= */ true,
            (closer, unused) -> new LossyWire(LOSS_PERCENT / 100.0, seed),
            /* awaitWarmUp= */ () -> {}));
  }

  private SenderChannel sender(GroupSettings group) {
    StreamSource source =
        new StreamSource(
            "the clip", StreamSource.Kind.STORED, () -> new ByteArrayInputStream(clip));
    PacedInput.AtEnd atEnd = live ? PacedInput.AtEnd.LOOP : PacedInput.AtEnd.STOP;
    return sender(group, settings.apply(group.address()), source, atEnd);
  }

  static SenderChannel sender(
      GroupSettings group, SenderSettings engine, StreamSource source, PacedInput.AtEnd atEnd) {
    return new SenderChannel(
        new SenderChannel.Setup(
            group,
            /* listen= */ null,
            engine,
            sockets -> PacedInput.open(source, atEnd, Pacer.FALLBACK_RATE),
            WireFactory.PLAIN,
            /* awaitWarmUp= */ () -> {}));
  }

  private Output openOutput() throws IOException {
    if (live) {
      return Output.stream(OutputStream.nullOutputStream(), "nowhere");
    }
    // On the heap, all these outputs would make for long pauses of the garbage collector.
    Path file = Files.createTempFile("mendcast-demo", ".ts");
    file.toFile().deleteOnExit();
    received.add(file);
    return Output.stream(Files.newOutputStream(file), file.toString());
  }
}
