package io.mendcast.simulator;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.proxy.Proxy;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/**
 * A sender, proxies and receivers on the virtual network, which a test can disturb as they run. The
 * stream is TS packets that each hold their own number, so that any output can be checked.
 */
final class Rig {
  static final long MS = 1_000_000;
  static final long SECOND = 1000 * MS;

  final VirtualNetwork network = new VirtualNetwork();
  final SplittableRandom random;
  private final SenderSettings settings;
  private final long intervalNanos;
  private final List<Sender> senders = new ArrayList<>();
  private final Wire receiverWire = new SharedWire(true);
  private Node sending;
  private long next;

  /** The stream is one full packet each interval. */
  Rig(SenderSettings.Builder settings, long intervalNanos, long seed) {
    this.settings = settings.build();
    this.intervalNanos = intervalNanos;
    random = new SplittableRandom(seed);
    restartSender();
  }

  static SenderSettings.Builder settings() {
    return SenderSettings.builder(Scenario.GROUP);
  }

  long now() {
    return network.clock().nowNanos();
  }

  Sender sender() {
    return senders.get(senders.size() - 1);
  }

  List<Sender> senders() {
    return senders;
  }

  Node senderNode() {
    return sending;
  }

  /** The old sender dies without a word, and a new one takes its address. */
  void restartSender() {
    if (sending != null) {
      sending.kill();
    }
    senders.add(new Sender(settings, Wire.plain(), random.nextLong()));
    sending = add("sender", sender(), packet -> {});
  }

  Node add(String name, Engine engine, Consumer<Packet> output) {
    Node node = new Node(network, name, engine, output, random.split());
    node.host.drain();
    return node;
  }

  Node addProxy(String name, String... upstream) {
    List<InetSocketAddress> addresses = addresses(upstream);
    return add(name, new Proxy(() -> addresses, Wire.plain(), random.nextLong()), packet -> {});
  }

  Viewer addReceiver(String name, double loss, String... feedback) {
    Viewer viewer =
        new Viewer(
            this,
            name,
            new Receiver(
                new ReceiverSettings(addresses(feedback), name),
                receiverWire,
                random.nextLong(),
                now()));
    viewer.node.inbound.loss = LossModel.independent(loss).channel(random.nextLong());
    network.join(viewer.node.host, viewer.node.inbound);
    return viewer;
  }

  /** Streams until a time. */
  void runUntil(long nanos) {
    for (; sentNanos(next) < nanos; next++) {
      network.clock().runUntil(sentNanos(next));
      byte[] payload = payload(next);
      Sender sender = sender();
      Node node = sending;
      node.whenRunning(
          () -> sender.handleInput(payload, 0, payload.length, node.localNanos(now())));
    }
    network.clock().runUntil(nanos);
  }

  /** Ends the stream, and lets all of it play. */
  void finish() {
    sending.whenRunning(() -> sender().handleEndOfInput(sending.localNanos(now())));
    network.clock().runUntil(now() + settings.latency().toNanos() + 2 * SECOND);
  }

  long packetsSent() {
    return next;
  }

  long sentNanos(long packet) {
    return packet * intervalNanos;
  }

  static byte[] payload(long packet) {
    ByteBuffer payload = ByteBuffer.allocate(7 * 188);
    for (int i = 0; i < 7; i++) {
      payload
          .position(i * 188)
          .putInt(0x47010010 | (int) ((packet * 7 + i) & 0xf))
          .putLong(packet)
          .putLong(~packet * 31 + i);
    }
    return payload.array();
  }

  private static List<InetSocketAddress> addresses(String... names) {
    return Arrays.stream(names).map(name -> InetSocketAddress.createUnresolved(name, 1)).toList();
  }
}
