package io.mendcast.codec.hevc;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitBuffer;
import io.mendcast.codec.frames.Renumbering;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Shifts slice_pic_order_cnt_lsb. References are named by differences, and so stay as they are. */
public final class HevcRenumbering implements Renumbering {
  private static final int NAL_HEADER_BITS = 16;

  private final HevcUnits reader = new HevcUnits();
  private int shift;

  @Override
  public boolean changes(Supplier<List<byte[]>> units) {
    return shift != 0;
  }

  @Override
  public List<byte[]> apply(List<byte[]> units, boolean replacesIdr) {
    List<byte[]> result = new ArrayList<>();
    int lsb = 0;
    for (byte[] unit : units) {
      HevcPictureHeader header = reader.read(unit);
      if (header != null) {
        shift = header.emptiesDecoder() ? 0 : shift;
        lsb = (header.orderLsb() + shift) & ((1 << header.slice.sps.orderLsbBits) - 1);
      }
      result.add(header == null || shift == 0 ? unit : withOrder(unit, header.slice, lsb));
    }
    shift = replacesIdr ? lsb : shift;
    return result;
  }

  private static byte[] withOrder(byte[] unit, HevcSlice slice, int lsb) {
    Rbsp bits = new Rbsp(unit);
    BitBuffer out = new BitBuffer();
    int start = NAL_HEADER_BITS + slice.orderLsbStart;
    bits.copyTo(out, 0, start);
    out.bits(slice.sps.orderLsbBits, lsb);
    bits.copyTo(out, start + slice.sps.orderLsbBits, bits.stopBit() + 1);
    return out.toNalUnit();
  }
}
