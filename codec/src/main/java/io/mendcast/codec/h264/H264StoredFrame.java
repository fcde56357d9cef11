package io.mendcast.codec.h264;

import static io.mendcast.codec.h264.H264Slice.BOTTOM;
import static io.mendcast.codec.h264.H264Slice.FRAME;
import static io.mendcast.codec.h264.H264Slice.TOP;

/** A frame as an H.264 decoder holds it. Its fields are marked one by one, as masks. */
final class H264StoredFrame {
  /** The id of a frame that is implied by a gap in frame_num. */
  static final long MISSING = -1;

  final long id;

  /** The version of this frame's header, which tells a decoder its place among the others. */
  long header = MISSING;

  /** The header that marked this frame long-term, or spared it from the sliding window. */
  long keptBy = MISSING;

  int frameNum;
  int decodedFields;
  int shortTermFields;
  int longTermFields;
  int longTermIndex;
  int topOrder;
  int bottomOrder;

  H264StoredFrame(long id, int frameNum) {
    this.id = id;
    this.frameNum = frameNum;
  }

  H264StoredFrame copy() {
    H264StoredFrame copy = new H264StoredFrame(id, frameNum);
    copy.header = header;
    copy.keptBy = keptBy;
    copy.addFields(decodedFields, new int[] {topOrder, bottomOrder});
    copy.shortTermFields = shortTermFields;
    copy.longTermFields = longTermFields;
    copy.longTermIndex = longTermIndex;
    return copy;
  }

  void addFields(int fields, int[] orders) {
    decodedFields |= fields;
    topOrder = (fields & TOP) != 0 ? orders[0] : topOrder;
    bottomOrder = (fields & BOTTOM) != 0 ? orders[1] : bottomOrder;
  }

  int order(int fields) {
    return fields == FRAME
        ? Math.min(topOrder, bottomOrder)
        : fields == TOP ? topOrder : bottomOrder;
  }

  int order() {
    return order(decodedFields);
  }

  /** Returns FrameNumWrap (8.2.4.1), which is higher the more recent the frame. */
  int recency(H264Slice from) {
    return frameNum > from.frameNum ? frameNum - from.sps.maxFrameNum() : frameNum;
  }

  int marked(boolean longTerm) {
    return longTerm ? longTermFields : shortTermFields;
  }

  /**
   * Returns the step of ref_pic_list_modification that names this frame, counting from a frame_num.
   */
  H264Slice.Modification nameFrom(int number, H264Sps sps) {
    return longTermFields != 0
        ? new H264Slice.Modification(2, longTermIndex)
        : new H264Slice.Modification(0, (number - frameNum - 1) & (sps.maxFrameNum() - 1));
  }

  /** Returns the operation by which a picture with this frame_num frees this frame. */
  H264Slice.Marking freeingFrom(int number, H264Sps sps) {
    return new H264Slice.Marking(longTermFields != 0 ? 2 : 1, nameFrom(number, sps).value(), 0);
  }
}
