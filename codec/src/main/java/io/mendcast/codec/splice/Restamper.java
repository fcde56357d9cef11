package io.mendcast.codec.splice;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.multiplex.TableWriter;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * Moves all the times of an input by one amount, so that its first frame follows the last that went
 * out after as long as has really passed. Players then need not notice that the clock is another.
 */
final class Restamper {
  private static final long USUAL_STEP = Ticks.SECOND / 25;
  private static final long MAX_FRAME_STEP = Ticks.SECOND / 2;

  /** Where B frames have no decoding time, times go back by up to this without a jump. */
  private static final long MAX_STEP_BACK = Ticks.SECOND / 4;

  private static final long MAX_STEP_AHEAD = 10 * Ticks.SECOND;
  private static final int SPLICE_INFO = 0xFC;

  private long shift;

  // Of the leading track, as it went out.
  private long lastDts = Ticks.NONE;
  private long latestPts;
  private long step = USUAL_STEP;
  private long lastNanos;

  /** Leaves times as they are, and tells whether that is a change. */
  boolean stop() {
    boolean shifted = shift != 0;
    shift = 0;
    return shifted;
  }

  /** Returns what a time of the input becomes. */
  long shifted(long ticks) {
    return Ticks.plus(ticks, shift);
  }

  /** Tells whether a frame of the leading track does not follow on, as at the seam of a loop. */
  boolean jumps(long dts, long nowNanos) {
    long ahead = Ticks.after(shifted(dts), lastDts);
    return lastDts != Ticks.NONE
        && (ahead < -MAX_STEP_BACK || ahead > Ticks.ofNanos(nowNanos - lastNanos) + MAX_STEP_AHEAD);
  }

  /** Chooses the amount, so that this frame is decoded and shown after all that went before. */
  void anchor(long dts, long pts, long nowNanos) {
    if (lastDts != Ticks.NONE) {
      long frames = Math.max(1, (Ticks.ofNanos(nowNanos - lastNanos) + step / 2) / step);
      shift = Ticks.after(lastDts + frames * step, dts);
      shift += Math.max(0, Ticks.after(latestPts + step, shifted(pts)));
    }
  }

  /** Notes a frame of the leading track, with the times that it goes out with. */
  void noteFrame(long dts, long pts, long nowNanos) {
    long ahead = Ticks.after(dts, lastDts);
    boolean follows = lastDts != Ticks.NONE && Math.abs(ahead) <= MAX_FRAME_STEP;
    step = follows && ahead > 0 ? ahead : step;
    latestPts = follows && Ticks.after(pts, latestPts) < 0 ? latestPts : pts;
    lastDts = dts;
    lastNanos = nowNanos;
  }

  /** Moves the PCR of a packet, and the times of a PES packet or a cue that starts in it. */
  void restamp(byte[] packet) {
    if (shift == 0) {
      return;
    }
    if (TsPacket.pcr(packet, 0) >= 0) {
      TsPacket.setPcr(packet, 0, Ticks.plusPcr(TsPacket.pcr(packet, 0), shift));
    }
    int from = TsPacket.payloadStart(packet, 0);
    long pts = Ticks.pts(packet);
    if (pts != Ticks.NONE) {
      if (PesHeader.hasBothTimes(packet, from, PACKET_BYTES)) {
        PesHeader.setDts(packet, from, shifted(Ticks.dts(packet)));
      }
      PesHeader.setPts(packet, from, shifted(pts));
    } else if (TsPacket.startsUnit(packet, 0) && from < PACKET_BYTES) {
      restampCue(packet, from + 1 + (packet[from] & 0xFF));
    }
  }

  /** A cue has a field for those who restamp: pts_adjustment (SCTE 35, 9.6). */
  private void restampCue(byte[] packet, int at) {
    if (at + 3 > PACKET_BYTES || (packet[at] & 0xFF) != SPLICE_INFO) {
      return;
    }
    int length = 3 + (TsPacket.uint16(packet, at + 1) & 0xFFF);
    byte[] cue = Arrays.copyOfRange(packet, at, at + length);
    if (length >= 16 && at + length <= PACKET_BYTES && SectionReader.crc(cue, length) == 0) {
      ByteBuffer fields = ByteBuffer.wrap(cue);
      long word = fields.getLong(1);
      fields.putLong(1, (word >> 33 << 33) | shifted(word & ((1L << 33) - 1)));
      TableWriter.seal(cue);
      System.arraycopy(cue, 0, packet, at, length);
    }
  }
}
