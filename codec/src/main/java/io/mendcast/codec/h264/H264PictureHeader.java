package io.mendcast.codec.h264;

import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.H264Slice.Marking;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The fields of a slice header that are the same throughout a frame (7.4.3). */
public final class H264PictureHeader {
  private static final int NOT_IDR = -1;
  private static final Marking RESTART = new Marking(5, 0, 0);

  /** The fields of the picture order count. */
  private record Order(int lsb, int delta, int bottomDelta) {}

  /** dec_ref_pic_marking: an IDR's flag, or the operations, which are null for a sliding window. */
  private record Marks(boolean longTermIdr, @Nullable List<Marking> operations) {}

  final H264Sps sps;
  final H264Pps pps;
  final int frameNum;

  private final int priority;
  private final int idrId;
  private final Order order;
  private final Marks marks;

  private H264PictureHeader(
      H264Sps sps, H264Pps pps, int priority, int idrId, int frameNum, Order order, Marks marks) {
    this.sps = sps;
    this.pps = pps;
    this.priority = priority;
    this.idrId = idrId;
    this.frameNum = frameNum;
    this.order = order;
    this.marks = marks;
  }

  /** {@code priority} is nal_ref_idc. */
  static H264PictureHeader of(H264Slice slice, H264Pps pps, int priority) {
    return new H264PictureHeader(
        slice.sps,
        pps,
        priority,
        slice.start.idr() ? slice.idrId : NOT_IDR,
        slice.frameNum,
        new Order(slice.orderLsb, slice.orderDeltas[0], slice.orderDeltas[1]),
        new Marks(slice.longTermIdr, slice.markings));
  }

  public boolean isIdr() {
    return idrId != NOT_IDR;
  }

  public boolean isReference() {
    return priority != 0;
  }

  /** Tells whether the picture frees references by name, and not by the sliding window. */
  public boolean marksByName() {
    return marks.operations() != null;
  }

  /** Tells whether the picture is no IDR, but restarts the numbering as one does. */
  public boolean isRestart() {
    return marks.operations() != null && marks.operations().contains(RESTART);
  }

  public int frameNum() {
    return frameNum;
  }

  /** Returns pic_order_cnt_lsb, or -1 if the stream derives the order from frame_num. */
  public int orderLsb() {
    return sps.orderType == 0 ? order.lsb() : -1;
  }

  /** Returns MaxPicOrderCntLsb. */
  public int orderRange() {
    return 1 << sps.orderLsbBits;
  }

  /** Returns how far a vector may point up or down at this level, in quarter samples (A.3.1). */
  public int verticalVectorLimit() {
    return (sps.level <= 11 ? 256 : sps.level <= 20 ? 512 : sps.level <= 30 ? 1024 : 2048) - 1;
  }

  /** Tells whether this picture could refer to another, as far as their sequences go. */
  public boolean canFollow(H264PictureHeader other) {
    return sps.isLike(other.sps);
  }

  /** Returns the header of another picture that is no IDR and has the same parameter sets. */
  H264PictureHeader another(
      boolean reference, int number, int orderCount, @Nullable List<Marking> operations) {
    return new H264PictureHeader(
        sps,
        pps,
        reference ? 2 : 0,
        NOT_IDR,
        number & (sps.maxFrameNum() - 1),
        new Order(orderCount & (orderRange() - 1), 0, 0),
        new Marks(false, operations));
  }

  /**
   * Returns the header of a picture that may refer to earlier ones, and then leaves a decoder as
   * this IDR would: operation 5 frees all references, and restarts frame_num and the order count.
   */
  H264PictureHeader asRestart(int number) {
    List<Marking> operations = new ArrayList<>(List.of(RESTART));
    if (marks.longTermIdr()) {
      operations.addAll(List.of(new Marking(4, 0, 1), new Marking(6, 0, 0)));
    }
    return another(true, number, isIdr() ? order.lsb() : 0, operations);
  }

  /** Returns the header with more added to its frame_num and its pic_order_cnt_lsb. */
  H264PictureHeader shifted(int frames, int orderCount) {
    int number = (frameNum + frames) & (sps.maxFrameNum() - 1);
    int lsb = (order.lsb() + orderCount) & (orderRange() - 1);
    return new H264PictureHeader(
        sps, pps, priority, idrId, number, new Order(lsb, order.delta, order.bottomDelta), marks);
  }

  /** Returns the marking operations after the last that restarts the numbering. */
  List<Marking> markingAfterRestart() {
    List<Marking> all = marks.operations() == null ? List.of() : marks.operations();
    return all.subList(all.lastIndexOf(RESTART) + 1, all.size());
  }

  /** Returns the header with other marking operations, or with none for the sliding window. */
  H264PictureHeader marking(@Nullable List<Marking> operations) {
    return new H264PictureHeader(
        sps, pps, priority, idrId, frameNum, order, new Marks(false, operations));
  }

  H264PictureHeader with(H264Pps other) {
    return new H264PictureHeader(sps, other, priority, idrId, frameNum, order, marks);
  }

  /** Writes the NAL header, and the slice header as far as the picture order count. */
  void writeStart(BitBuffer out, int firstMacroblock, FrameType type) {
    out.bits(3, priority).bits(5, isIdr() ? 5 : 1);
    out.ue(firstMacroblock).ue(type == FrameType.P ? 0 : type == FrameType.B ? 1 : 2).ue(pps.id);
    writeNumbers(out);
  }

  /** Writes the fields from frame_num to the picture order count. */
  void writeNumbers(BitBuffer out) {
    out.bits(sps.frameNumBits, frameNum);
    if (isIdr()) {
      out.ue(idrId);
    }
    out.bits(sps.orderLsbBits, order.lsb());
    boolean hasDeltas = sps.orderType == 1 && !sps.orderDeltasAlwaysZero;
    if (hasDeltas) {
      out.se(order.delta());
    }
    if ((hasDeltas || sps.orderType == 0) && pps.hasBottomFieldOrder) {
      out.se(order.bottomDelta());
    }
  }

  /** Writes dec_ref_pic_marking (7.3.3.3). */
  void writeMarking(BitBuffer out) {
    List<Marking> operations = marks.operations();
    if (isIdr()) {
      out.flag(false).flag(marks.longTermIdr());
    } else if (isReference()) {
      out.flag(operations != null);
    }
    if (operations == null) {
      return;
    }
    for (Marking marking : operations) {
      int operation = marking.operation();
      out.ue(operation);
      if (operation <= 3) {
        out.ue(marking.picture());
      }
      if (operation == 3 || operation == 4 || operation == 6) {
        out.ue(marking.longTermIndex());
      }
    }
    out.ue(0);
  }
}
