package io.mendcast.simulator;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.concealment.Concealer;
import io.mendcast.concealment.Replay;
import io.mendcast.concealment.pes.Mending;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/**
 * What one receiver put out of a clip.
 *
 * @param lostTsPackets the numbers of the TS packets that are missing
 * @param rewrites what the sender changed in the others
 */
public record ReceivedClip(Clip clip, BitSet lostTsPackets, Rewrites rewrites) {
  private static final int TS = TsFramer.PACKET_BYTES;

  /**
   * Aligns a receiver's output with the clip.
   *
   * @throws IllegalArgumentException if the output is not an in-order part of the clip
   */
  public static ReceivedClip of(Clip clip, byte[] output) {
    checkArgument(output.length % TS == 0, "the output is not whole TS packets");
    BitSet lost = new BitSet();
    int at = 0;
    for (int packet = 0; packet < clip.tsPackets(); packet++) {
      int from = packet * TS;
      if (at < output.length && Arrays.equals(clip.bytes(), from, from + TS, output, at, at + TS)) {
        at += TS;
      } else {
        lost.set(packet);
      }
    }
    checkArgument(at == output.length, "the output differs from the input at byte %s", at);
    return new ReceivedClip(clip, lost, Rewrites.none());
  }

  /** Returns whether the output equals the clip byte for byte. */
  public boolean isWhole() {
    return lostTsPackets.isEmpty() && rewrites.packets().isEmpty();
  }

  /**
   * Returns the share of frames that nothing lost touches; without frames, the share of packets.
   */
  public double framesIntact() {
    int frames = clip.index().frames().size();
    if (frames == 0) {
      return 1 - (double) lostTsPackets.cardinality() / Math.max(1, clip.tsPackets());
    }
    BitSet withoutPayload = (BitSet) lostTsPackets.clone();
    withoutPayload.or(rewrites.emptied());
    return 1 - (double) clip.index().damagedFrames(withoutPayload).cardinality() / frames;
  }

  /** Returns the output. */
  public byte[] bytes() {
    ByteBuffer output = ByteBuffer.allocate((clip.tsPackets() - lostTsPackets.cardinality()) * TS);
    for (int packet = 0; packet < clip.tsPackets(); packet++) {
      if (!lostTsPackets.get(packet)) {
        output.put(rewrites.asSent(clip, packet));
      }
    }
    return output.array();
  }

  /** Returns the output of a receiver that conceals, and is never late with it. */
  public byte[] concealed(Duration latency, Mending mending) {
    List<Replay.Sent> stream = new ArrayList<>();
    for (int packet = 0; packet < clip.tsPackets(); packet++) {
      byte[] bytes = Concealer.HOLE;
      if (!lostTsPackets.get(packet)) {
        bytes = new byte[TS];
        rewrites.asSent(clip, packet).get(bytes);
      }
      stream.add(new Replay.Sent(bytes, clip.timeNanos(packet)));
    }
    return Replay.conceal(stream, latency.toNanos(), mending);
  }
}
