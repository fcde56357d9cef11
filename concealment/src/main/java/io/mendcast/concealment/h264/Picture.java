package io.mendcast.concealment.h264;

import com.google.common.collect.Iterables;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.H264CodedSlice;
import io.mendcast.codec.h264.H264PictureHeader;
import io.mendcast.codec.h264.H264Units;
import io.mendcast.concealment.pes.Pes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The units of one frame, as far as they arrived.
 *
 * @param prefix the whole units that are no slices, such as parameter sets
 * @param slices at least one; any may be cut short
 * @param pes the packet that it began in, if that is known
 * @param isStandIn whether none of it arrived. Then it has one macroblock, for its header's sake.
 */
record Picture(
    List<byte[]> prefix, List<H264CodedSlice> slices, @Nullable Pes pes, boolean isStandIn) {
  /** The end of a sequence or a stream, and filler: none of them may come before a slice. */
  private static final Set<Integer> AFTER_SLICES = Set.of(10, 11, 12);

  /**
   * Returns the frames in a packet, and lets the reader see all its units.
   *
   * @param loose holds units that wait for a frame, before the call and after it
   */
  static List<Picture> in(Pes pes, H264Units reader, List<byte[]> loose) {
    List<Picture> pictures = new ArrayList<>();
    for (int piece = 0; piece < pes.pieces().size(); piece++) {
      List<byte[]> units = StartCodes.split(pes.pieces().get(piece).bytes());
      for (int i = 0; i < units.size(); i++) {
        byte[] unit = units.get(i);
        boolean maybeCut = i == units.size() - 1 && piece < pes.pieces().size() - 1;
        if (H264Units.isSlice(unit)) {
          add(reader.read(unit), pictures, loose, piece == 0 && pictures.isEmpty() ? pes : null);
        } else if (!maybeCut) {
          reader.read(unit);
          if (!AFTER_SLICES.contains(H264Units.type(unit))) {
            loose.add(unit);
          }
        }
      }
    }
    return pictures;
  }

  private static void add(
      @Nullable H264CodedSlice slice,
      List<Picture> pictures,
      List<byte[]> loose,
      @Nullable Pes pes) {
    if (slice == null) {
      return;
    }
    Picture last = Iterables.getLast(pictures, null);
    if (last == null || !slice.isInPictureOf(last.first()) || last.has(slice.firstMacroblock())) {
      last = new Picture(new ArrayList<>(), new ArrayList<>(), pes, false);
      pictures.add(last);
    }
    last.prefix.addAll(loose);
    loose.clear();
    last.slices.add(slice);
  }

  H264CodedSlice first() {
    return slices.get(0);
  }

  H264PictureHeader header() {
    return first().picture();
  }

  /** Returns B if any slice is, else P if any is, else I. */
  FrameType type() {
    return hasSlice(FrameType.B) ? FrameType.B : hasSlice(FrameType.P) ? FrameType.P : FrameType.I;
  }

  private boolean hasSlice(FrameType type) {
    return slices.stream().anyMatch(slice -> slice.type() == type);
  }

  private boolean has(int firstMacroblock) {
    return first().firstMacroblock() == firstMacroblock
        || slices.get(slices.size() - 1).firstMacroblock() == firstMacroblock;
  }
}
