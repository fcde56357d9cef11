package io.mendcast.simulator;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.proxy.Proxy;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** A sender, its receivers and their proxies, on a virtual network. */
final class VirtualGroup {
  private static final int IP_AND_UDP_BYTES = 28;
  private static final int ETHERNET_BYTES = 14;

  /** A station's unicast is retried as often as so many of its multicast frames suggest. */
  private static final int LOSS_DRAWS = 3000;

  final Sender sender;
  final VirtualHost senderHost;
  final List<PlayedPackets> played = new ArrayList<>();

  private final VirtualNetwork network = new VirtualNetwork();
  private final NetworkConditions paths;
  private final Duration latency;
  private final int fanout;
  private final boolean named;
  private final long seed;
  private final SplittableRandom random;
  private final Wire wire;
  private final List<InetSocketAddress> proxies;

  /** The arguments are those of a {@link Scenario}. */
  VirtualGroup(
      SenderSettings settings,
      int receivers,
      NetworkConditions paths,
      int fanout,
      boolean payloads,
      long seed) {
    this.paths = paths;
    this.fanout = fanout;
    latency = settings.latency();
    named = settings.named();
    this.seed = seed;
    random = new SplittableRandom(seed);
    sender = new Sender(settings, Wire.plain(), random.nextLong());
    senderHost = network.add("sender", sender, feedbackLink(), packet -> {});
    network.narrow(senderHost, paths.bottleneck());
    AccessPoint point = paths.accessPoint();
    if (point != null) {
      network.addAccessPoint(point, random.split());
    }
    wire = new SharedWire(payloads);
    proxies = addProxies(receivers, 1);
    for (int i = 0; i < receivers; i++) {
      addReceiver();
    }
  }

  /** Starts one more receiver now. Those beyond the proxies' room share them in turn. */
  void addReceiver() {
    int i = played.size();
    long nowNanos = clock().nowNanos();
    AccessPoint point = paths.accessPoint();
    PlayedPackets output = new PlayedPackets();
    played.add(output);
    Receiver receiver =
        new Receiver(
            new ReceiverSettings(
                proxies.isEmpty() ? List.of() : List.of(proxies.get(i / fanout % proxies.size()))),
            wire,
            random.nextLong(),
            nowNanos);
    // Its one player is there from the start.
    receiver.setAsksForKeyFrames(true);
    receiver.setConceals(true);
    VirtualHost host = network.add("receiver-" + i, receiver, feedbackLink(), output::add);
    if (named) {
      receiver.handleSenderFound(senderHost.address(), nowNanos);
      host.drain();
    }
    network.join(host, VirtualLink.of(paths, paths.loss().channel(i, seed), random.split()));
    if (point != null) {
      network.addStation(host, meanLoss(paths.loss().channel(i, seed)));
    }
  }

  private static double meanLoss(LossModel.Channel channel) {
    return IntStream.range(0, LOSS_DRAWS).filter(draw -> channel.drops()).count()
        / (double) LOSS_DRAWS;
  }

  VirtualClock clock() {
    return network.clock();
  }

  /** Ends the sender's input, and runs until all has been played. */
  void finish() {
    sender.handleEndOfInput(clock().nowNanos());
    senderHost.drain();
    Duration rest = latency.plus(paths.delay()).plus(paths.jitter()).plusSeconds(2);
    clock().runUntil(clock().nowNanos() + rest.toNanos());
  }

  /** Returns what came of a clip, whose packets the recorder has seen. */
  Result result(Clip clip, PacketRecorder recorder) {
    SenderStats stats = sender.stats();
    double extra =
        (double) network.datagramsSent() / (double) Math.max(1, stats.sourcePackets()) - 1;
    double plainBytes = clip.tsPackets() * (TsFramer.PACKET_BYTES + IP_AND_UDP_BYTES / 7.0);
    long bytes = network.bytesSent() + network.datagramsSent() * IP_AND_UDP_BYTES;
    double seconds = (double) Math.max(1, clip.durationNanos()) / 1e9;
    return new Result(
        played.stream().map(recorder::picture).toList(),
        stats.repairOverhead(),
        stats.unicastOverhead(),
        extra,
        (double) bytes / Math.max(1, plainBytes) - 1,
        (double) stats.feedbackPackets() / seconds,
        (double) (bytes + network.datagramsSent() * ETHERNET_BYTES),
        (double) network.airNanos() / 1e9 / seconds);
  }

  /** Adds the proxies for so many children, and the levels above them. Returns their addresses. */
  private List<InetSocketAddress> addProxies(int children, int level) {
    if (fanout == 0 || (level > 1 && children <= fanout)) {
      return List.of();
    }
    int count = (children + fanout - 1) / fanout;
    List<InetSocketAddress> above = addProxies(count, level + 1);
    List<InetSocketAddress> addresses = new ArrayList<>();
    Wire plain = Wire.plain();
    for (int i = 0; i < count; i++) {
      List<InetSocketAddress> upstream =
          List.of(above.isEmpty() ? senderHost.address() : above.get(i / fanout));
      VirtualHost host =
          network.add(
              "proxy-" + level + "-" + i,
              new Proxy(() -> upstream, plain, random.nextLong()),
              feedbackLink(),
              packet -> {});
      host.drain();
      addresses.add(host.address());
    }
    return addresses;
  }

  private VirtualLink feedbackLink() {
    return VirtualLink.of(
        paths,
        LossModel.independent(paths.feedbackLoss()).channel(random.nextLong()),
        random.split());
  }
}
