package io.mendcast.codec;

import java.util.ArrayList;
import java.util.List;

/** Writes H.264 headers for tests: frames only, three reference frames, no slice data. */
public final class H264Writer {
  private final List<byte[]> units = new ArrayList<>();
  private int frameNum;
  private int order;

  H264Writer parameterSets() {
    units.add(
        new BitWriter()
            .bits(32, 0x674D001E)
            .ue(0, 0, 0, 4, 3)
            .bits(1, 0)
            .ue(0, 0)
            .bits(1, 1)
            .unit());
    units.add(
        new BitWriter()
            .bits(8, 0x68)
            .ue(0, 0)
            .bits(2, 0)
            .ue(0, 0, 0)
            .bits(3, 0)
            .ue(0, 0, 0)
            .bits(3, 0)
            .unit());
    return this;
  }

  public H264Writer idr() {
    return parameterSets().bareIdr();
  }

  public H264Writer bareIdr() {
    units.add(
        new BitWriter().bits(8, 0x65).ue(0, 2, 0).bits(4, 0).ue(0).bits(8, 0).bits(2, 0).unit());
    frameNum = 1;
    order = 0;
    return this;
  }

  public H264Writer recoveryPoint(int frames) {
    units.add(new BitWriter().bits(24, 0x060602).ue(frames).bits(4, 8).unit());
    return this;
  }

  public H264Writer intra() {
    order += 8;
    return add(slice(true, 2, order).flag(false));
  }

  /** Adds a P frame with a list of this size, and any marking operations with their arguments. */
  public H264Writer p(int listSize, int... markings) {
    order += 8;
    return add(mark(slice(true, 0, order).flag(true).ue(listSize - 1).flag(false), markings));
  }

  /** Adds a P frame whose list is one picture, named by a modification. */
  public H264Writer pNaming(int operation, int value) {
    order += 8;
    return add(slice(true, 0, order).flag(false).flag(true).ue(operation, value, 3).flag(false));
  }

  /**
   * Adds a B frame that is shown this many counts before the last I or P frame, which are 8 apart.
   */
  public H264Writer b(boolean reference, int before) {
    BitWriter slice = slice(reference, 1, order - before).bits(4, 8);
    return add(reference ? slice.flag(false) : slice);
  }

  /** Leaves out a reference frame, as a damaged input would. */
  public H264Writer skip() {
    frameNum++;
    return this;
  }

  /** Returns what was written since the last call. */
  byte[] bytes() {
    byte[] bytes = Samples.join(units.toArray(byte[][]::new));
    units.clear();
    return bytes;
  }

  public StreamIndex index() {
    return StreamIndex.of(Samples.wrapUnits(TsWriter.H264, units));
  }

  private BitWriter slice(boolean reference, int type, int sliceOrder) {
    BitWriter slice = new BitWriter().bits(8, reference ? 0x41 : 0x01).ue(0, type, 0);
    return slice.bits(4, reference ? frameNum++ : frameNum).bits(8, sliceOrder);
  }

  private static BitWriter mark(BitWriter slice, int... markings) {
    return markings.length == 0 ? slice.flag(false) : slice.flag(true).ue(markings).ue(0);
  }

  private H264Writer add(BitWriter slice) {
    units.add(slice.unit());
    return this;
  }
}
