package io.mendcast.encoder.stream;

import io.mendcast.codec.ts.TsMuxer;

/**
 * Lays frames of sound end to end, and fills each gap with silence. Many players and editors count
 * samples and ignore times, so a gap would put the sound ahead of the picture for good.
 */
public final class UnbrokenSound {
  private static final long NOT_BEGUN = Long.MIN_VALUE;

  /** After a longer gap, as when the host has slept, the sound begins anew. */
  private static final long LONGEST_FILL_TICKS = 10 * 90_000;

  private final SoundCodec codec;
  private final TsMuxer writer;
  private final byte[] silence;
  private long nextTicks = NOT_BEGUN;
  private boolean flowing;

  public UnbrokenSound(SoundCodec codec, TsMuxer writer) {
    this.codec = codec;
    this.writer = writer;
    silence = codec.withHeader(codec.silence());
  }

  /** Takes a frame without a header. One for a time that is filled already is left out. */
  public void add(byte[] frame, long ticks) {
    // Each step is heard, so sound that flows may be further off than sound that begins.
    long toleranceTicks = codec.frameTicks() * (flowing ? 3 : 2) / 4;
    if (nextTicks == NOT_BEGUN || ticks - nextTicks > toleranceTicks) {
      fillUntil(ticks);
    }
    flowing = nextTicks - ticks <= toleranceTicks;
    if (flowing) {
      write(codec.withHeader(frame));
    }
  }

  /** Writes silence up to the start of a frame that is nearest to a time. */
  public void fillUntil(long ticks) {
    if (nextTicks < ticks - LONGEST_FILL_TICKS) {
      nextTicks = ticks;
    }
    while (ticks - nextTicks > codec.frameTicks() / 2) {
      write(silence);
      flowing = false;
    }
  }

  private void write(byte[] frame) {
    writer.addSound(frame, nextTicks);
    nextTicks += codec.frameTicks();
  }
}
