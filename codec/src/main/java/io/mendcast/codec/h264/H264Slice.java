package io.mendcast.codec.h264;

import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.frames.FrameType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An H.264 slice header, as far as the marking of references (7.3.3). */
final class H264Slice {
  /** Sets of fields, as masks. */
  static final int TOP = 1;

  static final int BOTTOM = 2;
  static final int FRAME = TOP | BOTTOM;

  private static final int MAX_PICTURE_NUMBER = (1 << 17) - 1;
  private static final int MAX_MARKINGS = 66;
  private static final FrameType[] TYPES = {
    FrameType.P, FrameType.B, FrameType.I, FrameType.P, FrameType.I
  };

  /** The start of the header, which can be read without parameter sets. */
  record Start(boolean idr, boolean reference, int firstMacroblock, FrameType type, int ppsId) {
    static Start read(int nalHeader, BitReader in) {
      return new Start(
          (nalHeader & 0x1F) == 5,
          (nalHeader & 0x60) != 0,
          in.ue(Integer.MAX_VALUE),
          TYPES[in.ue(9) % 5],
          in.ue(255));
    }
  }

  /** A step of ref_pic_list_modification: modification_of_pic_nums_idc and its argument. */
  record Modification(int operation, int value) {}

  /** A memory_management_control_operation, with the picture and the index that it names. */
  record Marking(int operation, int picture, int longTermIndex) {}

  final Start start;
  final H264Sps sps;
  final int frameNum;
  final int idrId;
  final int fields;
  final int orderLsb;
  final int[] orderDeltas = new int[2];
  final int[] listSizes = new int[2];
  final List<List<Modification>> modifications = List.of(new ArrayList<>(), new ArrayList<>());
  final boolean longTermIdr;

  /** Null where the sliding window applies. */
  final @Nullable List<Marking> markings;

  /** Bit positions: around the fields from frame_num to the order count, and of the marking. */
  final int numbersStart;

  final int numbersEnd;
  final int markingStart;

  /** Bit positions around ref_pic_list_modification, which an I slice has none of. */
  int modificationsStart;

  int modificationsEnd;

  private final int colourPlane;
  private final boolean redundant;
  private boolean spatialDirect;

  H264Slice(Start start, H264Sps sps, H264Pps pps, BitReader in) {
    this.start = start;
    this.sps = sps;
    colourPlane = sps.separateColourPlanes ? in.bits(2) : 0;
    numbersStart = in.position();
    frameNum = in.bits(sps.frameNumBits);
    fields = sps.framesOnly || !in.flag() ? FRAME : in.flag() ? BOTTOM : TOP;
    idrId = start.idr() ? in.ue(65_535) : 0;
    orderLsb = in.bits(sps.orderLsbBits);
    boolean hasDeltas = sps.orderType == 1 && !sps.orderDeltasAlwaysZero;
    orderDeltas[0] = hasDeltas ? in.se() : 0;
    if ((hasDeltas || sps.orderType == 0) && pps.hasBottomFieldOrder && fields == FRAME) {
      orderDeltas[1] = in.se();
    }
    numbersEnd = in.position();
    modificationsStart = numbersEnd;
    modificationsEnd = numbersEnd;
    redundant = pps.hasRedundantCount && in.ue(127) > 0;
    if (start.type() != FrameType.I) {
      readLists(pps, in);
    }
    markingStart = in.position();
    if (start.idr()) {
      in.skip(1); // no_output_of_prior_pics_flag
    }
    longTermIdr = start.idr() && in.flag();
    markings = start.reference() && !start.idr() && in.flag() ? readMarkings(in) : null;
  }

  /** Tells whether this slice holds the first macroblock, which a picture has only once. */
  boolean isAtOrigin() {
    return start.firstMacroblock() == 0 && colourPlane == 0 && !redundant;
  }

  /** Compares the fields that tell one picture from the next (7.4.1.2.4). */
  boolean isInPictureOf(H264Slice other) {
    return frameNum == other.frameNum
        && fields == other.fields
        && start.reference() == other.start.reference()
        && start.idr() == other.start.idr()
        && idrId == other.idrId
        && orderLsb == other.orderLsb
        && Arrays.equals(orderDeltas, other.orderDeltas);
  }

  /** Tells whether the picture ends all references and restarts the numbering. */
  boolean resets() {
    return markings != null && markings.stream().anyMatch(marking -> marking.operation() == 5);
  }

  boolean usesSpatialDirect() {
    return spatialDirect;
  }

  private void readLists(H264Pps pps, BitReader in) {
    boolean bidirectional = start.type() == FrameType.B;
    int lists = bidirectional ? 2 : 1;
    spatialDirect = bidirectional && in.flag();
    boolean override = in.flag();
    for (int list = 0; list < lists; list++) {
      listSizes[list] = override ? in.ue(31) + 1 : pps.defaultListSizes[list];
    }
    modificationsStart = in.position();
    for (int list = 0; list < lists; list++) {
      if (in.flag()) {
        readModifications(in, modifications.get(list), listSizes[list]);
      }
    }
    modificationsEnd = in.position();
    if (bidirectional ? pps.weightsInB : pps.weightsInP) {
      skipWeights(in);
    }
  }

  private static void readModifications(BitReader in, List<Modification> steps, int listSize) {
    for (int operation = in.ue(3); operation != 3 && in.isSound(); operation = in.ue(3)) {
      steps.add(new Modification(operation, in.ue(MAX_PICTURE_NUMBER)));
      if (steps.size() > listSize) {
        in.reject();
      }
    }
  }

  private void skipWeights(BitReader in) {
    in.skipCodes(sps.hasChroma ? 2 : 1);
    for (int i = 0; i < listSizes[0] + listSizes[1]; i++) {
      in.skipCodes(in.flag() ? 2 : 0);
      in.skipCodes(sps.hasChroma && in.flag() ? 4 : 0);
    }
  }

  private static List<Marking> readMarkings(BitReader in) {
    List<Marking> markings = new ArrayList<>();
    for (int operation = in.ue(6); operation != 0; operation = in.ue(6)) {
      int picture = operation <= 3 ? in.ue(MAX_PICTURE_NUMBER) : 0;
      int index = operation == 3 || operation == 4 || operation == 6 ? in.ue(16) : 0;
      markings.add(new Marking(operation, picture, index));
      if (markings.size() > MAX_MARKINGS) {
        in.reject();
      }
    }
    return markings;
  }
}
