package io.mendcast.encoder.hevc;

import static com.google.common.base.Preconditions.checkState;

import io.mendcast.encoder.blocks.Grid;
import io.mendcast.encoder.steering.FramePlan;
import io.mendcast.encoder.steering.ReferenceLimits;
import io.mendcast.encoder.steering.Slot;
import io.mendcast.encoder.x265.DecodedPicture;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The frames that a later one may still be predicted from. Each frame lists them as its reference
 * picture set, so a frame that has been given up is never named again.
 */
final class KeptFrames implements AutoCloseable {
  /**
   * One of them.
   *
   * @param order its picture order count
   * @param source which picture of a prepared recording it shows
   * @param pixels null if only the last frame is ever a reference
   */
  record Frame(FramePlan plan, int order, long source, @Nullable DecodedPicture pixels) {}

  private final Grid grid;
  private final ReferenceLimits limits;

  /** The latest comes first. */
  private final List<Frame> frames = new ArrayList<>();

  private final Deque<DecodedPicture> spare = new ArrayDeque<>();

  KeptFrames(Grid grid, ReferenceLimits limits) {
    this.grid = grid;
    this.limits = limits;
  }

  /** Drops the frames that a plan rules out, and returns its reference. */
  @Nullable Frame begin(FramePlan plan) {
    FramePlan.Reference reference = plan.reference();
    long used = reference == null ? -1 : reference.number();
    drop(frame -> plan.key() || isPushedOut(frame.plan.slot(), plan.slot()));
    if (plan.layer() == 0) {
      drop(frame -> frame.plan.lane() == plan.lane() && frame.plan.number() > used);
    }
    Frame found = frames.stream().filter(f -> f.plan.number() == used).findAny().orElse(null);
    checkState(found != null || reference == null, "the planned reference is not kept");
    return found;
  }

  /** Returns the picture order counts, latest first. */
  List<Integer> orders() {
    return frames.stream().map(Frame::order).toList();
  }

  /** Returns room for the pixels of a frame that will be added. */
  DecodedPicture newPixels() {
    return spare.isEmpty() ? new DecodedPicture(grid) : spare.pop();
  }

  void add(Frame added) {
    Slot slot = added.plan.slot();
    drop(frame -> slot.isLongTerm() && frame.plan.slot().longTermIndex() == slot.longTermIndex());
    frames.add(0, added);
  }

  @Override
  public void close() {
    drop(frame -> true);
    spare.forEach(DecodedPicture::close);
    spare.clear();
  }

  /** HEVC can keep any frame as a short-term one, so long-term slots only say which to keep. */
  private boolean isPushedOut(Slot kept, Slot next) {
    return !kept.isLongTerm() && next.count() - kept.count() > limits.shortTermSlots();
  }

  private void drop(Predicate<Frame> which) {
    for (Frame frame : List.copyOf(frames)) {
      if (which.test(frame)) {
        frames.remove(frame);
        if (frame.pixels != null) {
          spare.push(frame.pixels);
        }
      }
    }
  }
}
