package io.mendcast.runtime.recording;

import io.mendcast.concealment.pes.Pes;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Gives a stream's packets their times in a recording, in ticks of 90 kHz from 0. Time that has
 * really passed is kept, as in a still picture or an outage. Where the stream's times jump, it goes
 * on at the end of what is there. Picture and sound move by the same amount, and so stay in step.
 */
final class Timeline {
  static final long SECOND = 90_000;

  /** A stream may run ahead of the clock by this much, as it does when an input catches up. */
  private static final long MAX_AHEAD = 5 * SECOND;

  /** How far one track may lag behind the other. */
  private static final long MAX_LAG = 10 * SECOND;

  /** A smaller step back is sloppy stamping, and not a jump. */
  private static final long MAX_BACK = SECOND / 2;

  /** The longest that the last packet before a jump is taken to last. */
  private static final long MAX_STEP = SECOND;

  /** After a jump in one track, the other may go on with its old times for this long. */
  private static final long STRAGGLING_NANOS = 2_000_000_000L;

  private static final class Track {
    /** What is added to its stamps, once it has had one. */
    @Nullable Long shift;

    long last = -1;
    long end;
  }

  private final Track video = new Track();
  private final Track sound = new Track();
  private @Nullable Long newestShift;
  private long jumpNanos;
  private long endNanos;

  /** Returns the decoding time of a packet that has a time. Those of video always rise. */
  long place(TrackReader.Unit unit) {
    Track track = unit.isVideo() ? video : sound;
    long time = timeOf(unit, track);
    if (unit.isVideo()) {
      time = Math.max(time, track.last + 1);
    }
    long step = track.last < 0 ? 0 : Math.min(MAX_STEP, time - track.last);
    long end = time + unit.ticksUntilShown() + step;
    endNanos = end >= end() ? unit.nanos() : endNanos;
    track.end = Math.max(track.end, end);
    track.last = time;
    return time;
  }

  /** Notes that the next times are another stream's, however well they seem to fit. */
  void restart() {
    video.shift = null;
    sound.shift = null;
    newestShift = null;
  }

  long videoEnd() {
    return video.end;
  }

  private long end() {
    return Math.max(video.end, sound.end);
  }

  private long timeOf(TrackReader.Unit unit, Track track) {
    List<@Nullable Long> shifts =
        unit.nanos() - jumpNanos < STRAGGLING_NANOS
            ? Arrays.asList(track.shift, newestShift)
            : Arrays.asList(newestShift, track.shift);
    long passed = Math.max(0, unit.nanos() - endNanos) / 100_000 * 9;
    for (Long shift : shifts) {
      // Measured from the end, so that it runs on where the 33 bits of a stamp wrap.
      long time = shift == null ? 0 : end() + Pes.ticksBetween(end() - shift, unit.dts());
      if (shift != null
          && time >= Math.max(track.last - MAX_BACK, end() - MAX_LAG)
          && time <= end() + passed + MAX_AHEAD) {
        track.shift = shift;
        return time;
      }
    }
    newestShift = end() - unit.dts();
    track.shift = newestShift;
    jumpNanos = unit.nanos();
    return end();
  }
}
