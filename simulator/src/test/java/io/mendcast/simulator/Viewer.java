package io.mendcast.simulator;

import io.mendcast.protocol.message.Packet;
import io.mendcast.receiver.Receiver;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.LongStream;

/**
 * A receiver on a {@link Rig}. It fails at once on output that is corrupt, doubled or out of order.
 */
final class Viewer {
  final Receiver receiver;
  final Node node;
  final BitSet played = new BitSet();
  long shortestDelayNanos = Long.MAX_VALUE;
  long longestDelayNanos;
  private final Rig rig;

  Viewer(Rig rig, String name, Receiver receiver) {
    this.rig = rig;
    this.receiver = receiver;
    node = rig.add(name, receiver, this::play);
  }

  /** Returns when each packet that it left out was sent, from a time on. */
  long[] gapsSince(long nanos) {
    return LongStream.range(0, rig.packetsSent())
        .filter(packet -> !played.get((int) packet))
        .map(rig::sentNanos)
        .filter(sent -> sent >= nanos)
        .toArray();
  }

  private void play(Packet packet) {
    long number = ByteBuffer.wrap(packet.payload()).getLong(4);
    if (number < played.length()
        || number > rig.packetsSent()
        || !Arrays.equals(packet.payload(), Rig.payload(number))) {
      throw new AssertionError(
          "packet " + number + " came out corrupt, or after " + (played.length() - 1));
    }
    played.set((int) number);
    long delayNanos = rig.now() - rig.sentNanos(number);
    shortestDelayNanos = Math.min(shortestDelayNanos, delayNanos);
    longestDelayNanos = Math.max(longestDelayNanos, delayNanos);
  }
}
