package io.mendcast.runtime.recording;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.concealment.pes.Pes;
import java.util.function.IntPredicate;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses the frames of a stream that a decoder can use. After a loss it waits for a key frame,
 * because a browser gives a whole file up at the first frame that lacks a reference.
 */
final class DecodableFrames {
  private static final Logger LOG = LoggerFactory.getLogger(DecodableFrames.class);

  /** Outlasts x264's default GOP. After a loss, a flawed picture is then better than none. */
  private static final long PATIENCE_NANOS = 12_000_000_000L;

  private enum State {
    /** It waits for the headers that describe the pictures, which come with a key frame. */
    STARTING,
    /** It waits for a key frame. */
    DAMAGED,
    /** The last frame that passed was a key frame, to start from. */
    STARTED,
    FLOWING
  }

  private State state = State.STARTING;
  private String codec = "";
  private long lossNanos;
  private long keyPts;
  private boolean told;

  boolean awaitsKeyFrame() {
    return state == State.STARTING || state == State.DAMAGED;
  }

  /** Takes the next packet of video, and tells whether it belongs in the recording. */
  boolean admits(TrackReader.Unit unit) {
    if (!codec.equals(unit.stream().codec())) {
      codec = unit.stream().codec();
      state = State.STARTING;
    } else if (unit.afterLoss() && !awaitsKeyFrame()) {
      state = State.DAMAGED;
      lossNanos = unit.nanos();
    }
    if (state == State.FLOWING || unit.pts() == TrackReader.NO_TIME) {
      return !awaitsKeyFrame();
    }
    if (state == State.STARTED) {
      // In an open GOP, the frames that are shown before the key frame need earlier ones.
      long ticks = Pes.ticksBetween(keyPts, unit.pts());
      state = ticks < 0 && ticks > -Timeline.SECOND ? State.STARTED : State.FLOWING;
      return state == State.FLOWING;
    }
    if (has(unit, this::isSequenceHeader)
        || (state == State.DAMAGED
            && (has(unit, this::isKeySlice) || unit.nanos() - lossNanos > PATIENCE_NANOS))) {
      state = State.STARTED;
      keyPts = unit.pts();
    } else if (state == State.DAMAGED && !told) {
      told = true;
      LOG.warn("where the stream is damaged, the recording's picture waits for a key frame");
    }
    return state == State.STARTED;
  }

  /** Tests the first byte after each start code. */
  private static boolean has(TrackReader.Unit unit, IntPredicate kind) {
    return StartCodes.split(unit.payload()).stream().anyMatch(each -> kind.test(each[0] & 0xFF));
  }

  private boolean isSequenceHeader(int first) {
    return switch (codec) {
      case StreamTypes.H264 -> (first & 0x1F) == 7;
      case StreamTypes.HEVC -> first >> 1 == 33;
      case StreamTypes.MPEG2 -> first == 0xB3;
      default -> first >> 4 == 2; // MPEG-4's video object layer
    };
  }

  /** An IDR or IRAP slice, or else the header of a group of pictures. */
  private boolean isKeySlice(int first) {
    return switch (codec) {
      case StreamTypes.H264 -> (first & 0x1F) == 5;
      case StreamTypes.HEVC -> first >> 1 >= 16 && first >> 1 <= 21;
      case StreamTypes.MPEG2 -> first == 0xB8;
      default -> first == 0xB3;
    };
  }
}
