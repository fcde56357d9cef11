package io.mendcast.cli.demo;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.simulator.Clip;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;

/**
 * Compares what a receiver puts out, unconcealed, with the clip that is sent in a loop. It counts
 * as the demo's table does: a frame is intact if nothing is lost of it, or of any that it depends
 * on.
 */
final class IntactShare {
  /** About twice a second for the built-in clip. */
  private static final int REPORTS_IN_CLIP = 16;

  private final Clip clip;
  private final Consumer<String> score;
  private final BitSet lost = new BitSet();
  private int position;
  private int reported;

  /** Frames of the passes through the clip that are over, or packets if it has no frames. */
  private long counted;

  private long damaged;

  /** {@code score} gets the share since the start, in words, whenever there is a new one. */
  IntactShare(Clip clip, Consumer<String> score) {
    this.clip = clip;
    this.score = score;
  }

  /** Takes the next whole TS packets. */
  void accept(byte[] payload) {
    for (int at = 0; at < payload.length; at += PACKET_BYTES) {
      for (int missed = distanceTo(payload, at); missed >= 0; missed--) {
        lost.set(position, missed > 0);
        advance();
      }
    }
  }

  /**
   * Returns how many packets of the clip come before this one, or -1 if the sender has added it.
   */
  private int distanceTo(byte[] bytes, int at) {
    for (int distance = 0; distance < clip.tsPackets(); distance++) {
      int own = (position + distance) % clip.tsPackets() * PACKET_BYTES;
      // The adaptation field is left out, since the sender marks in it where the loop starts again.
      if (Arrays.equals(clip.bytes(), own, own + 4, bytes, at, at + 4)
          && Arrays.equals(
              clip.bytes(),
              TsPacket.payloadStart(clip.bytes(), own),
              own + PACKET_BYTES,
              bytes,
              TsPacket.payloadStart(bytes, at),
              at + PACKET_BYTES)) {
        return distance;
      }
    }
    return -1;
  }

  private void advance() {
    boolean ends = ++position == clip.tsPackets();
    if (!ends && position - reported < clip.tsPackets() / REPORTS_IN_CLIP) {
      return;
    }
    List<Frame> frames = clip.index().frames();
    int played = (int) frames.stream().filter(frame -> frame.lastPacket() < position).count();
    BitSet hit = frames.isEmpty() ? lost : clip.index().damagedFrames(lost).get(0, played);
    long all = counted + (frames.isEmpty() ? position : played);
    long bad = damaged + hit.cardinality();
    if (all > 0) {
      // Rounded down, so that 100% means all.
      score.accept(
          100 * (all - bad) / all
              + "% of "
              + (frames.isEmpty() ? "packets" : "frames")
              + " intact");
    }
    if (ends) {
      counted = all;
      damaged = bad;
      position = 0;
      lost.clear();
    }
    reported = position;
  }
}
