package io.mendcast.concealment.hevc;

import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.hevc.HevcPictureHeader;
import io.mendcast.codec.hevc.HevcStandIn;
import io.mendcast.codec.hevc.HevcUnits;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Pes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Completes a frame whose start arrived, with slices that copy its lost rows from its reference. A
 * player would leave in them whatever its memory held.
 */
final class LostRows {
  private LostRows() {}

  /** Returns the whole frame, or null if it lacks nothing or is not of a kind that allows this. */
  static @Nullable Pes filled(Pes damaged, HevcUnits reader) {
    Pes pes = damaged.seemsWhole() ? damaged.withTrueHoles() : damaged.trustingCounters();
    if (pes.pieces().size() == 1 || !(pes.isCutShort() || statesNoLength(pes))) {
      return null;
    }
    List<byte[]> units = new ArrayList<>();
    HevcPictureHeader last = null;
    // A slice is known to be whole, and where it ends, only once the next one follows it.
    byte[] open = null;
    for (int piece = 0; piece < pes.pieces().size(); piece++) {
      open = null;
      for (byte[] unit : StartCodes.split(pes.pieces().get(piece).bytes())) {
        HevcPictureHeader slice = reader.read(unit);
        if (slice == null && last == null) {
          units.add(unit);
        } else if (slice != null && (last == null || slice.orderLsb() == last.orderLsb())) {
          // With an obstacle, the picture may have a size in which rows cannot be counted.
          if (reader.obstacle() != null
              || !slice.allowsRowStandIns()
              || !(last == null ? piece == 0 && slice.isFirstSlice() : slice.row() > last.row())) {
            return null;
          }
          if (last != null) {
            units.addAll(
                open != null ? List.of(open) : HevcStandIn.rows(last, last.row(), slice.row()));
          }
          last = slice;
          open = unit;
        }
      }
    }
    if (last == null) {
      return null;
    }
    units.addAll(open != null ? List.of(open) : HevcStandIn.rows(last, last.row(), last.rows()));
    return pes.with(StartCodes.joinNalUnits(units));
  }

  private static boolean statesNoLength(Pes pes) {
    byte[] header = pes.header();
    return header != null && TsPacket.uint16(header, 4) == 0;
  }
}
