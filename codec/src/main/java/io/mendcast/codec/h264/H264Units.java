package io.mendcast.codec.h264;

import io.mendcast.codec.entropy.Rbsp;
import io.mendcast.codec.frames.BitReader;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads the NAL units of an H.264 stream in order, for those who will rewrite its slices. */
public final class H264Units {
  public static final int IDR_SLICE = 5;
  public static final int SPS = 7;
  public static final int PPS = 8;
  public static final int DELIMITER = 9;

  /** The macroblocks in a frame at level 5.2, which is 4096x2304. It bounds time and memory. */
  private static final int MAX_MACROBLOCKS = 36_864;

  /** A picture parameter set, with the fields that follow those which a slice header needs. */
  record PictureSet(H264Pps pps, boolean transform8x8, boolean scaled) {
    /** For new slices, which have no residual. */
    static PictureSet plain(H264Pps pps) {
      return new PictureSet(pps, false, false);
    }
  }

  private final Map<Integer, H264Sps> sequenceSets = new HashMap<>();
  private final Map<Integer, PictureSet> pictureSets = new HashMap<>();
  private @Nullable String obstacle;

  public static int type(byte[] unit) {
    return unit[0] & 0x1F;
  }

  public static boolean isSlice(byte[] unit) {
    return type(unit) == 1 || type(unit) == IDR_SLICE;
  }

  /** Returns a reader that knows what this one does, for a look at units that come later. */
  public H264Units copy() {
    H264Units copy = new H264Units();
    copy.sequenceSets.putAll(sequenceSets);
    copy.pictureSets.putAll(pictureSets);
    copy.obstacle = obstacle;
    return copy;
  }

  /** Names what the stream has that cannot be rewritten, since its last SPS; null if nothing. */
  public @Nullable String obstacle() {
    return obstacle;
  }

  /**
   * Takes the next unit. Only a slice may be cut short.
   *
   * @return the slice, if it is one whose header is whole and that can be rewritten
   */
  public @Nullable H264CodedSlice read(byte[] unit) {
    BitReader in = new BitReader(unit, 0, unit.length);
    int header = in.bits(8);
    switch (type(unit)) {
      case SPS -> readSps(in);
      case PPS -> readPps(in, new Rbsp(unit).stopBit());
      case 2, 3, 4 -> obstacle = "data partitioning";
      case 15, 20, 21 -> obstacle = "several views or layers";
      case 1, IDR_SLICE -> {
        return readSlice(unit, H264Slice.Start.read(header, in), in);
      }
      default -> {}
    }
    return null;
  }

  private void readSps(BitReader in) {
    H264Sps sps = new H264Sps(in);
    if (in.isSound()) {
      sequenceSets.put(sps.id, sps);
      obstacle = null;
    }
  }

  private void readPps(BitReader in, int stopBit) {
    H264Pps pps = new H264Pps(in);
    if (in.isSound()) {
      boolean more = in.position() < stopBit;
      pictureSets.put(pps.id, new PictureSet(pps, more && in.flag(), more && in.flag()));
    }
  }

  private @Nullable H264CodedSlice readSlice(byte[] unit, H264Slice.Start start, BitReader in) {
    PictureSet set = pictureSets.get(start.ppsId());
    H264Sps sps = set == null ? null : sequenceSets.get(set.pps().spsId);
    if (set == null || sps == null || !in.isSound()) {
      return null;
    }
    if (obstacle == null) {
      obstacle = isSwitching(unit) ? "switching slices" : obstacleIn(sps, set.pps());
    }
    if (obstacle != null || start.firstMacroblock() >= sps.width * sps.height) {
      return null;
    }
    H264Slice header = new H264Slice(start, sps, set.pps(), in);
    H264CodedSlice slice = new H264CodedSlice(unit, header, set, in);
    return in.isSound() ? slice : null;
  }

  private static boolean isSwitching(byte[] unit) {
    BitReader in = new BitReader(unit, 1, unit.length);
    in.skipCodes(1);
    return in.ue(9) % 5 > 2;
  }

  private static @Nullable String obstacleIn(H264Sps sps, H264Pps pps) {
    if (!sps.framesOnly) {
      return "interlace";
    }
    if (sps.intraOnly) {
      // No slice may use the frame before (7.4.3), but a player's own guess can, and is better.
      return "no reference frames";
    }
    if (sps.chromaFormat != 1) {
      return "a chroma format other than 4:2:0";
    }
    if (sps.width * sps.height > MAX_MACROBLOCKS) {
      return "pictures larger than 4096x2304";
    }
    return pps.sliceGroups > 1 || pps.hasRedundantCount ? "slice groups or redundant slices" : null;
  }
}
