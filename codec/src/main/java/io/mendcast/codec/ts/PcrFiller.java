package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import java.util.Arrays;

/**
 * Keeps the clock of a one-program recording running while its picture stands still, by adding
 * packets that have only a PCR. ffmpeg writes a PCR only with a frame, and a {@link Pacer} or a
 * player would take a long step for a discontinuity. The recording must have no real ones.
 */
public final class PcrFiller implements TsSink {
  private static final long SECOND = 27_000_000;

  /** The longest step that the standard allows (ISO/IEC 13818-1, 2.7.2). */
  private static final long STEP = SECOND / 10;

  /** Shorter gaps do no harm, and sound alone is packed into pieces of nearly this length. */
  private static final long SHORTEST_GAP = SECOND / 2;

  /** A longer gap is a fault in the file. */
  private static final long LONGEST_GAP = 3600 * SECOND;

  private final TsSink sink;
  private final byte[] filler = new byte[PACKET_BYTES];
  private int pcrPid = -1;
  private long firstPcr;
  private long lastPcr;

  /** How far the decoding times are ahead of the clock. */
  private long lead;

  private boolean inGap;

  public PcrFiller(TsSink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(byte[] bytes, int offset) {
    long pcr = TsPacket.pcr(bytes, offset);
    long dts = StreamClock.timestampTicks(bytes, offset);
    if (pcrPid >= 0 && (pcr >= 0 || dts >= 0)) {
      fillUpTo(pcr >= 0 ? pcr : dts - lead);
    }
    // A frame that is stored far behind its sound must not turn the clock back.
    boolean behind = pcr >= 0 && inGap && StreamClock.difference(pcr, lastPcr) < 0;
    if (pcr >= 0 && !behind) {
      firstPcr = pcrPid < 0 ? pcr : firstPcr;
      pcrPid = TsPacket.pid(bytes, offset);
      lastPcr = pcr;
      lead = dts >= 0 ? StreamClock.difference(dts, pcr) : lead;
      inGap = false;
    }
    if (TsPacket.pid(bytes, offset) == pcrPid) {
      // A packet without payload repeats the continuity counter of the one before it.
      System.arraycopy(bytes, offset, filler, 0, 4);
    }
    if (behind) {
      byte[] late = Arrays.copyOfRange(bytes, offset, offset + PACKET_BYTES);
      TsPacket.setPcr(late, 0, lastPcr);
      sink.accept(late, 0);
    } else {
      sink.accept(bytes, offset);
    }
  }

  /** Ends a recording of a known length, whose last picture may stand still too. */
  public void finish(double seconds) {
    if (pcrPid >= 0) {
      fillUpTo(firstPcr + Math.round(seconds * SECOND));
    }
  }

  private void fillUpTo(long ticks) {
    long gap = StreamClock.difference(ticks, lastPcr);
    inGap |= gap > SHORTEST_GAP;
    for (; inGap && gap > STEP && gap <= LONGEST_GAP; gap -= STEP) {
      lastPcr = (lastPcr + STEP) % StreamClock.WRAP;
      TsPacket.keepOnlyPcr(filler, 0);
      TsPacket.setPcr(filler, 0, lastPcr);
      sink.accept(filler, 0);
    }
  }
}
