package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.BitReader;
import io.mendcast.codec.ts.TsPacket;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the NAL units of an HEVC stream in order, for those who will add frames to it. */
public final class HevcUnits {
  private static final int HEADER_BYTES = 2;
  private static final int SPS = 33;
  private static final int PPS = 34;
  private static final int DELIMITER = 35;

  /** The samples in a frame at level 6.2. It bounds the time that a stand-in takes. */
  private static final int MAX_SAMPLES = 35_651_584;

  private record PictureSet(HevcPps pps, HevcPps.Layout layout) {}

  private final Map<Integer, HevcSps> sequenceSets = new HashMap<>();
  private final Map<Integer, PictureSet> pictureSets = new HashMap<>();
  private @Nullable String obstacle;

  /** Returns an access unit delimiter of the lowest sub-layer, which allows every type of slice. */
  public static byte[] delimiter() {
    return new byte[] {DELIMITER << 1, 1, 0x50};
  }

  public static boolean isDelimiter(byte[] unit) {
    return type(unit) == DELIMITER;
  }

  private static boolean isSlice(byte[] unit) {
    return type(unit) <= 9 || (type(unit) >= 16 && type(unit) <= 21);
  }

  private static int type(byte[] unit) {
    return unit[0] >> 1 & 0x3F;
  }

  /** Returns a reader that knows what this one does, for a look at units that come later. */
  public HevcUnits copy() {
    HevcUnits copy = new HevcUnits();
    copy.sequenceSets.putAll(sequenceSets);
    copy.pictureSets.putAll(pictureSets);
    copy.obstacle = obstacle;
    return copy;
  }

  /** Names what the stream has that rules stand-ins out, since its last SPS; null if nothing. */
  public @Nullable String obstacle() {
    return obstacle;
  }

  /**
   * Takes the next unit. Returns its header if it is a slice that has one of its own, and whole.
   */
  public @Nullable HevcPictureHeader read(byte[] unit) {
    if (unit.length <= HEADER_BYTES) {
      return null;
    }
    BitReader in = new BitReader(unit, HEADER_BYTES, unit.length);
    if ((TsPacket.uint16(unit, 0) >> 3 & 0x3F) != 0) {
      obstacle = "several views or layers";
    } else if (type(unit) == SPS) {
      HevcSps sps = new HevcSps(in);
      if (in.isSound()) {
        sequenceSets.put(sps.id, sps);
        obstacle = null;
      }
    } else if (type(unit) == PPS) {
      PictureSet set = new PictureSet(HevcPps.read(in), HevcPps.Layout.read(in));
      if (in.isSound()) {
        pictureSets.put(set.pps().id(), set);
      }
    } else if (isSlice(unit)) {
      return readSlice(HevcSlice.Start.read(type(unit), (unit[1] & 7) - 1, in), in);
    }
    return null;
  }

  private @Nullable HevcPictureHeader readSlice(HevcSlice.Start start, BitReader in) {
    PictureSet set = pictureSets.get(start.ppsId());
    HevcSps sps = set == null ? null : sequenceSets.get(set.pps().spsId());
    if (set == null || sps == null) {
      return null;
    }
    HevcSlice slice = new HevcSlice(start, sps, set.pps(), in);
    if (!in.isSound() || slice.dependent) {
      return null;
    }
    int spareId = 63;
    while (spareId >= 0 && pictureSets.containsKey(spareId)) {
      spareId--;
    }
    if (!slice.longTerms.isEmpty()) {
      obstacle = "long-term references";
    } else if (sps.separateColourPlanes || spareId < 0) {
      obstacle = "separate colour planes, or 64 picture parameter sets";
    } else if (!sps.hasSoundSize() || (long) sps.width * sps.height > MAX_SAMPLES) {
      obstacle = "a picture size that no level allows";
    }
    return new HevcPictureHeader(slice, set.pps(), set.layout(), spareId);
  }
}
