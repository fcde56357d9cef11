package io.mendcast.simulator;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.CleanStart;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A {@link Rig} whose sender steers a {@link StandInEncoder}. */
final class LiveRig {
  static final double CEILING = 2e6;

  /** One picture: when it was due, the guidance for it, and the TS packets made of it, if any. */
  record Picture(long nanos, Guidance guidance, int firstPacket, int endPacket, int bytes) {}

  /** A receiver and its player. */
  final class Watcher {
    final Receiver receiver;
    final Node node;

    /** By TS packet. */
    final BitSet played = new BitSet();

    /** When the player could start. */
    long pictureNanos = Long.MAX_VALUE;

    private CleanStart player = new CleanStart();

    private Watcher(String name, Wire wire, String... feedback) {
      List<InetSocketAddress> addresses =
          Arrays.stream(feedback).map(each -> InetSocketAddress.createUnresolved(each, 1)).toList();
      receiver = new Receiver(new ReceiverSettings(addresses), wire, rig.random.nextLong(), now());
      node = rig.add(name, receiver, this::play);
      rig.network.join(node.host, node.inbound);
    }

    Watcher losing(LossModel loss) {
      node.inbound.loss = loss.channel(rig.random.nextLong());
      return this;
    }

    /** Starts a new player, which does not ask for a key frame by itself. */
    void restartPlayer() {
      player = new CleanStart();
      pictureNanos = Long.MAX_VALUE;
    }

    /** Returns the share of the pictures of a time that were sent, and all played. */
    double wholeShare(double fromSecond, double toSecond) {
      return pictures(fromSecond, toSecond)
          .mapToInt(
              each ->
                  each.bytes > 0 && played.nextClearBit(each.firstPacket) >= each.endPacket ? 1 : 0)
          .average()
          .orElseThrow();
    }

    private void play(Packet packet) {
      int number = packet.sequence() - Beacon.FIRST_SEQUENCE;
      played.set(firstTs.get(number), firstTs.get(number + 1));
      if (!player.accept(packet.payload(), now()).isEmpty()) {
        pictureNanos = Math.min(pictureNanos, now());
      }
    }
  }

  final Rig rig;
  final StandInEncoder encoder;
  private final List<Picture> pictures = new ArrayList<>();
  private final Wire wire = new SharedWire(true);
  private int watchers;
  private int packets;

  /** The first TS packet of each of the sender's packets, and of the next to come. */
  private final List<Integer> firstTs = new ArrayList<>(List.of(0));

  LiveRig(SenderSettings.Builder settings, long seed) {
    rig = new Rig(settings, 0, seed);
    rig.sender()
        .tapPackets(
            payload ->
                firstTs.add(firstTs.get(firstTs.size() - 1) + payload.length / PACKET_BYTES));
    SenderSettings built = settings.build();
    encoder = new StandInEncoder(built.encodedRate(), built.latencyNanos(), rig.random.split());
  }

  static SenderSettings.Builder settings() {
    return Rig.settings().encodedRate(CEILING).latency(Duration.ofMillis(300));
  }

  long now() {
    return rig.now();
  }

  Watcher addReceiver(String... feedback) {
    return new Watcher("receiver-" + watchers++, wire, feedback);
  }

  /** Adds a receiver that, like 0.1.0, knows nothing of steered sessions. */
  Watcher addOldReceiver(String... feedback) {
    return new Watcher("receiver-" + watchers++, new UnsteeredWire(), feedback);
  }

  long keyFrameRequests() {
    return rig.sender().guidance(now()).keyFrameRequests();
  }

  /** Streams until a time, in seconds. */
  void runUntil(double second) {
    for (long next = nextNanos(); next < second * Rig.SECOND; next = nextNanos()) {
      rig.network.clock().runUntil(next);
      Guidance guidance = rig.sender().guidance(now());
      byte[] ts = rig.senderNode().isFrozen() ? new byte[0] : encoder.encode(guidance);
      int first = packets;
      packets += ts.length / PACKET_BYTES;
      pictures.add(new Picture(next, guidance, first, packets, ts.length));
      if (ts.length > 0) {
        rig.senderNode()
            .whenRunning(() -> rig.sender().handleEncoded(new Encoded(ts, 1, false), now()));
      }
    }
    rig.network.clock().runUntil((long) (second * Rig.SECOND));
  }

  Stream<Picture> pictures(double fromSecond, double toSecond) {
    Predicate<Picture> within =
        each -> each.nanos >= fromSecond * Rig.SECOND && each.nanos < toSecond * Rig.SECOND;
    return pictures.stream().filter(within);
  }

  private long nextNanos() {
    return pictures.size() * Rig.SECOND / StandInEncoder.FRAME_RATE;
  }
}
