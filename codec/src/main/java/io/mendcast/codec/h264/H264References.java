package io.mendcast.codec.h264;

import com.google.common.math.IntMath;
import io.mendcast.codec.h264.H264Slice.Marking;
import io.mendcast.codec.h264.H264Slice.Modification;
import java.util.ArrayList;
import java.util.List;

/**
 * The state of a decoder between two progressive frames. It knows a frame by its time: its picture
 * order count, but running on where an IDR restarts that.
 */
public final class H264References {
  /** Far from {@link H264StoredFrame#MISSING}. */
  private static final int FIRST_TIME = 1 << 20;

  private static final int USUAL_STEP = 2;
  private static final int STEPS_TO_LEARN = 6;

  private H264ReferenceBuffer buffer = new H264ReferenceBuffer();
  private H264PictureOrder order = new H264PictureOrder();
  private int origin = FIRST_TIME;
  private int latest = FIRST_TIME;
  private int step;
  private int stepsSeen;
  private int faults;

  /** A frame's time, and the lists of each of its slices. A missing frame has that time too. */
  public record Placed(int time, List<List<List<Integer>>> lists) {}

  public H264References copy() {
    H264References copy = new H264References();
    copy.buffer = buffer.copy();
    copy.order = order.copy();
    copy.origin = origin;
    copy.latest = latest;
    copy.step = step;
    copy.stepsSeen = stepsSeen;
    copy.faults = faults;
    return copy;
  }

  /** Returns the times of the reference frames, in the order in which they were decoded. */
  public List<Integer> held() {
    return buffer.frames().stream()
        .filter(frame -> frame.id != H264StoredFrame.MISSING)
        .map(frame -> (int) frame.id)
        .toList();
  }

  /** Returns the time of the frame that is shown last of those so far. */
  public int latest() {
    return latest;
  }

  /** Returns the time from one frame to the next. */
  public int step() {
    // The first frames may all be some way apart, with B frames still to come between them.
    return step == 0 || stepsSeen < STEPS_TO_LEARN ? IntMath.gcd(step, USUAL_STEP) : step;
  }

  /** Returns the picture order count of a time. */
  public int orderOf(int time) {
    return time - origin;
  }

  /** Counts the times so far that a header named a frame which was not there, or kept too many. */
  public int faults() {
    return faults;
  }

  /** Returns how many reference frames are missing before a picture, going by its frame_num. */
  public int missingBefore(H264PictureHeader picture) {
    return (picture.frameNum - buffer.previousFrameNum() - 1) & (picture.sps.maxFrameNum() - 1);
  }

  /**
   * Returns the header for a frame that comes next.
   *
   * @param like a picture with the parameter sets to use
   * @param freed the frames that a reference frame frees; if none, the window slides
   */
  public H264PictureHeader next(
      H264PictureHeader like, int time, boolean reference, List<Integer> freed) {
    int number = buffer.previousFrameNum() + 1;
    H264PictureHeader plain = like.another(reference, number, orderOf(time), null);
    if (freed.isEmpty()) {
      return plain;
    }
    List<Marking> operations = new ArrayList<>();
    for (int old : freed) {
      operations.add(heldAt(old).freeingFrom(plain.frameNum, plain.sps));
    }
    return like.another(true, number, orderOf(time), operations);
  }

  /** Returns the header for a next frame that has an IDR's effect, yet may use earlier frames. */
  public H264PictureHeader restart(H264PictureHeader like) {
    return like.asRestart(buffer.previousFrameNum() + 1);
  }

  /** Returns a header that frees the same frames as a restart does, but lets the numbers run on. */
  H264PictureHeader withoutRestart(H264PictureHeader restart) {
    List<Marking> operations = new ArrayList<>();
    buffer
        .frames()
        .forEach(frame -> operations.add(frame.freeingFrom(restart.frameNum, restart.sps)));
    operations.addAll(restart.markingAfterRestart());
    return restart.another(true, restart.frameNum, orderOf(latest + step()), operations);
  }

  /** Decodes the headers of the slices of the next frame, which has at least one. */
  public Placed advance(List<H264CodedSlice> slices) {
    H264Slice first = slices.get(0).header;
    if (first.start.idr()) {
      buffer.clear();
    }
    buffer.fillGap(first);
    int[] counts = order.next(first);
    int count = Math.min(counts[0], counts[1]);
    boolean restarts = first.start.idr() || first.resets();
    int time = restarts ? latest + step() : origin + count;
    List<List<List<Integer>>> lists = new ArrayList<>();
    for (H264CodedSlice slice : slices) {
      List<List<H264StoredFrame>> both = H264ReferenceLists.of(slice.header, count, buffer);
      lists.add(List.of(times(both.get(0), time), times(both.get(1), time)));
      for (int list = 0; list < 2; list++) {
        faults += slice.header.listSizes[list] - both.get(list).size();
      }
    }
    H264StoredFrame stored = new H264StoredFrame(time, first.frameNum);
    int base = first.resets() ? count : 0;
    stored.addFields(H264Slice.FRAME, new int[] {counts[0] - base, counts[1] - base});
    if (first.start.reference()) {
      faults += faultsInMarking(first);
      buffer.mark(stored, first);
    }
    if (first.resets()) {
      order.reset(stored.topOrder);
    }
    if (restarts) {
      origin = time - stored.order();
    } else if (latest != FIRST_TIME) {
      step = IntMath.gcd(step, Math.abs((short) (time - latest)));
      stepsSeen = Math.min(stepsSeen + 1, STEPS_TO_LEARN);
    }
    latest = time - latest > 0 || latest == FIRST_TIME ? time : latest;
    return new Placed(time, lists);
  }

  /** Returns the step of ref_pic_list_modification that puts a held frame first in a list. */
  Modification naming(int time, H264PictureHeader from) {
    return heldAt(time).nameFrom(from.frameNum, from.sps);
  }

  /** Returns what fits the slices of the next frame, of which this is one, to the frames held. */
  H264ReferenceFit fitFor(H264Slice slice) {
    H264ReferenceBuffer held = buffer.copy();
    held.fillGap(slice);
    int[] counts = order.copy().next(slice);
    return new H264ReferenceFit(held, Math.min(counts[0], counts[1]));
  }

  private H264StoredFrame heldAt(int time) {
    return buffer.frames().stream().filter(held -> held.id == time).findFirst().orElseThrow();
  }

  private int faultsInMarking(H264Slice slice) {
    if (slice.markings == null || slice.resets()) {
      return 0;
    }
    int absent = 0;
    int kept = buffer.frames().size() + 1;
    for (Marking marking : slice.markings) {
      if (marking.operation() <= 3) {
        boolean found = !buffer.lacksFrameOf(marking, slice);
        absent += found ? 0 : 1;
        kept -= found && marking.operation() != 3 ? 1 : 0;
      }
    }
    return absent + Math.max(0, kept - slice.sps.maxReferenceFrames);
  }

  private static List<Integer> times(List<H264StoredFrame> frames, int ifMissing) {
    return frames.stream()
        .map(frame -> frame.id == H264StoredFrame.MISSING ? ifMissing : (int) frame.id)
        .toList();
  }
}
