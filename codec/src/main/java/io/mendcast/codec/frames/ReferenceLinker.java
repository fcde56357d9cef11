package io.mendcast.codec.frames;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Turns the frames in a picture's reference lists into dependencies, for H.264 and HEVC. It ends
 * them at recovery points, and bridges pictures whose headers cannot be parsed.
 *
 * <p>A recovery point promises that, from some picture on in output order, nothing before the point
 * matters, whatever the lists hold. Pictures short of that are of two kinds. Those that lead an
 * open GOP keep their references. Those of an intra refresh cannot, since the first clean picture
 * depends on them and would inherit the references, so theirs are {@linkplain
 * Frame#fadingReferences fading}.
 */
public final class ReferenceLinker {
  private static final int MAX_REMEMBERED = 32;

  private final Deque<Long> fading = new ArrayDeque<>();
  private long recoveryFrame = -1;

  /** Reference frames that lead an open GOP and depend on the GOP before. */
  private final Deque<Long> leading = new ArrayDeque<>();

  private boolean gradual;
  private boolean cleanOrderKnown;
  private int cleanOrder;
  private boolean clean = true;

  /** The latest reference frame that could not be parsed. It depends on those before it. */
  private long unparsedFrame = -1;

  /** Starts afresh, at a picture that empties the decoder or restarts its output order. */
  public void restart() {
    recoveryFrame = -1;
    unparsedFrame = -1;
    clean = true;
    fading.clear();
    leading.clear();
  }

  /** Notes a recovery point. Unless it is gradual, the frame itself is clean. */
  public void startRecovery(Frame frame, boolean isGradual) {
    if (clean || !isGradual) {
      fading.clear();
    }
    recoveryFrame = frame.id();
    leading.clear();
    gradual = isGradual;
    cleanOrderKnown = false;
  }

  /** Gives the picture order count from which pictures are clean. */
  public void recoverAt(int order) {
    cleanOrderKnown = true;
    cleanOrder = order;
  }

  public void startFrame(Frame frame, int order) {
    clean = recoveryFrame < 0 || (cleanOrderKnown && order - cleanOrder >= 0);
    if (!clean) {
      fading.forEach(frame::referFading);
    }
  }

  /** Links a predicted picture to a frame in its lists, and to any that might be there unseen. */
  public void link(Frame frame, long referenceId) {
    add(frame, referenceId);
    add(frame, unparsedFrame);
  }

  /**
   * Notes a frame that could not be parsed, after the parser has linked it to all that it holds.
   */
  public void noteUnparsed(Frame frame) {
    frame.refer(unparsedFrame);
    if (frame.isReference()) {
      unparsedFrame = frame.id();
    }
  }

  /** Tells whether no recovery point has cut the current frame off from this earlier one. */
  public boolean stillCounts(long frameId) {
    return frameId >= recoveryFrame || (!clean && !gradual);
  }

  private void add(Frame frame, long referenceId) {
    if (referenceId < 0 || (clean && isStale(referenceId))) {
      return;
    }
    if (!stillCounts(referenceId)) {
      frame.referFading(referenceId);
      remember(fading, referenceId);
      return;
    }
    frame.refer(referenceId);
    if (isStale(referenceId) && frame.isReference()) {
      remember(leading, frame.id());
    }
  }

  private boolean isStale(long frameId) {
    return frameId < recoveryFrame || leading.contains(frameId);
  }

  private static void remember(Deque<Long> ids, long id) {
    if (!ids.contains(id)) {
      ids.addLast(id);
    }
    if (ids.size() > MAX_REMEMBERED) {
      ids.removeFirst();
    }
  }
}
