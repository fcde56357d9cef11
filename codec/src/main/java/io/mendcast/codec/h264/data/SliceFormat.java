package io.mendcast.codec.h264.data;

import io.mendcast.codec.entropy.CabacModel;
import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.h264.intra.MacroblockContent;

/**
 * What the parameter sets and the header of a slice say about its data.
 *
 * @param cabacInit cabac_init_idc
 * @param qp SliceQPY
 * @param list0Size the active entries of reference list 0, or 0 if the slice has no such list
 * @param direct8x8 direct_8x8_inference_flag
 * @param pcmBits the size of the samples of one I_PCM macroblock
 */
public record SliceFormat(
    FrameType type,
    int firstMacroblock,
    boolean cabac,
    int cabacInit,
    int qp,
    int list0Size,
    int list1Size,
    boolean transform8x8,
    boolean direct8x8,
    boolean spatialDirect,
    int pcmBits) {

  CabacModel cabacModel() {
    return CabacModel.of(type, cabacInit, qp);
  }

  /** Reads the samples of I_PCM. They are kept as if they had 8 bits. */
  void readPcm(Rbsp in, int[] samples) {
    int start = (in.position() + 7) & ~7;
    in.seek(start);
    for (int i = 0; i < MacroblockContent.SAMPLES; i++) {
      samples[i] = in.bits(8);
    }
    in.seek(start + pcmBits);
  }

  int listSize(int list) {
    return list == 0 ? list0Size : list1Size;
  }

  /** Returns the mb_type of I_NxN, which the other intra types follow (tables 7-13 and 7-14). */
  int firstIntraType() {
    return switch (type) {
      case I -> 0;
      case P -> 5;
      case B -> 23;
    };
  }
}
