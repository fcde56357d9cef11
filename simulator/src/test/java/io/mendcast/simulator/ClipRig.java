package io.mendcast.simulator;

import io.mendcast.codec.CleanStart;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.proxy.Proxy;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;

/** A sender that plays a clip over and over, and receivers that join it whenever a test says. */
final class ClipRig {
  private static final int TS_BYTES = 188;

  final VirtualNetwork network = new VirtualNetwork();
  final Sender sender;
  final Node senderNode;
  private final SplittableRandom random = new SplittableRandom(1);
  private final Clip clip;
  private final double speed;
  private final Supplier<Wire> wires;
  private final ByteArrayOutputStream sent = new ByteArrayOutputStream();
  private int receivers;

  /** A receiver, and what it has put out. */
  final class Joiner {
    final Receiver receiver;
    final Node node;

    /** From its join until a player behind the usual gate had a key frame. */
    long waitNanos = Long.MAX_VALUE;

    private final long joinedNanos = now();
    private final CleanStart gate = new CleanStart();
    private final ByteArrayOutputStream played = new ByteArrayOutputStream();

    private Joiner(double loss, List<InetSocketAddress> feedback) {
      receiver =
          new Receiver(new ReceiverSettings(feedback), wires.get(), random.nextLong(), now());
      node = new Node(network, "receiver-" + receivers++, receiver, this::play, random.split());
      node.inbound.loss = LossModel.independent(loss).channel(random.nextLong());
      node.outbound.loss = LossModel.independent(loss).channel(random.nextLong());
      network.join(node.host, node.inbound);
    }

    /** Tells whether its output is the end of the input, with no hole and nothing twice. */
    boolean isWhole() {
      byte[] all = sent.toByteArray();
      byte[] own = played.toByteArray();
      return own.length > 0
          && Arrays.equals(own, 0, own.length, all, all.length - own.length, all.length);
    }

    private void play(Packet packet) {
      played.writeBytes(packet.payload());
      if (waitNanos == Long.MAX_VALUE && !gate.accept(packet.payload(), now()).isEmpty()) {
        waitNanos = now() - joinedNanos;
      }
    }
  }

  /** At a {@code speed} of 2, the clip has twice its rate, and GOPs half as long. */
  ClipRig(Clip clip, double speed, SenderSettings.Builder settings, Supplier<Wire> wires) {
    this.clip = clip;
    this.speed = speed;
    this.wires = wires;
    sender = new Sender(settings.build(), wires.get(), random.nextLong());
    senderNode = new Node(network, "sender", sender, packet -> {}, random.split());
  }

  long now() {
    return network.clock().nowNanos();
  }

  /** It loses this share of the multicast, and of what it sends. */
  Joiner join(double loss) {
    return new Joiner(loss, List.of());
  }

  Joiner joinBehindProxy() {
    List<InetSocketAddress> upstream = List.of(senderNode.host.address());
    Proxy proxy = new Proxy(() -> upstream, wires.get(), random.nextLong());
    Node node = new Node(network, "proxy", proxy, packet -> {}, random.split());
    node.host.drain();
    return new Joiner(0, List.of(node.host.address()));
  }

  void runUntil(double seconds) {
    long endNanos = (long) (seconds * 1e9);
    for (int next = sent.size() / TS_BYTES; nanosOf(next) < endNanos; next++) {
      network.clock().runUntil(nanosOf(next));
      int offset = next % clip.tsPackets() * TS_BYTES;
      sent.write(clip.bytes(), offset, TS_BYTES);
      senderNode.whenRunning(() -> sender.handleInput(clip.bytes(), offset, TS_BYTES, now()));
    }
    network.clock().runUntil(endNanos);
  }

  /** Ends the stream at a time, and lets all of it play. */
  void finishAt(double seconds) {
    runUntil(seconds);
    senderNode.whenRunning(() -> sender.handleEndOfInput(now()));
    network.clock().runUntil(now() + 5 * Rig.SECOND);
  }

  private long nanosOf(int packet) {
    long laps = packet / clip.tsPackets();
    return (long)
        ((laps * clip.durationNanos() + clip.timeNanos(packet % clip.tsPackets())) / speed);
  }
}
