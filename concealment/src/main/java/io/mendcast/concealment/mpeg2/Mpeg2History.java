package io.mendcast.concealment.mpeg2;

import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.mpeg2.Mpeg2PictureHeader;
import io.mendcast.concealment.pes.Pes;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The latest frame of each type, and the times of the two references that a decoder holds. */
final class Mpeg2History {
  private final Map<FrameType, Mpeg2Frame> latest = new EnumMap<>(FrameType.class);
  private @Nullable Mpeg2Frame last;
  private long olderPts = Pes.NO_TIME;
  private long newerPts = Pes.NO_TIME;
  private int run;
  private int longestBRun;

  /** Returns a frame that would come next. */
  Mpeg2Frame place(Mpeg2PictureHeader header, long pts, List<byte[]> slices) {
    boolean between = header.type() == FrameType.B;
    long past = between ? olderPts : newerPts;
    return new Mpeg2Frame(
        header,
        pts,
        past == Pes.NO_TIME ? 0 : Pes.ticksBetween(past, pts),
        between ? Pes.ticksBetween(pts, newerPts) : 0,
        slices);
  }

  void add(Mpeg2Frame frame) {
    latest.values().removeIf(other -> !other.header.hasSizeOf(frame.header));
    if (!frame.isStandIn()) {
      latest.put(frame.header.type(), frame);
    }
    last = frame;
    run = frame.header.type() == FrameType.B ? run + 1 : 0;
    longestBRun = Math.max(longestBRun, run);
    if (run == 0) {
      olderPts = newerPts;
      newerPts = frame.pts;
    }
  }

  @Nullable Mpeg2Frame last() {
    return last;
  }

  /** Returns the latest frame of a type of which anything arrived, if it has this size. */
  @Nullable Mpeg2Frame latest(FrameType type, Mpeg2PictureHeader like) {
    Mpeg2Frame frame = latest.get(type);
    return frame != null && frame.header.hasSizeOf(like) ? frame : null;
  }

  /** Returns the ticks from a time to when the newer reference is shown. */
  long ticksToReference(long time) {
    return Pes.ticksBetween(time, newerPts);
  }

  int longestBRun() {
    return longestBRun;
  }
}
