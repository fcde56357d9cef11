package io.mendcast.codec.hevc;

import io.mendcast.codec.frames.PictureOrder;
import java.util.ArrayList;
import java.util.List;

/** The pictures that an HEVC decoder holds, by their picture order counts (8.3.1, 8.3.2). */
final class HevcReferenceBuffer {
  private record Held(long id, int order) {}

  private List<Held> held = new ArrayList<>();

  /** The order count of the last picture that every sub-layer decodes. */
  private int baseOrder;

  void clear() {
    held.clear();
  }

  List<Long> ids() {
    return held.stream().map(Held::id).toList();
  }

  /** Returns the order count of the picture that this slice starts. */
  int nextOrder(HevcSlice slice, boolean restart) {
    int bits = slice.sps.orderLsbBits;
    int baseLsb = baseOrder & ((1 << bits) - 1);
    int msb = PictureOrder.nearestMsb(slice.orderLsb, baseLsb, baseOrder - baseLsb, bits);
    int order = slice.orderLsb + (restart ? 0 : msb);
    HevcSlice.Start start = slice.start;
    if (start.temporalId() == 0 && !start.isLeading() && !start.isUnusedInItsSubLayer()) {
      baseOrder = order;
    }
    return order;
  }

  /** Keeps only the picture and its reference picture set. Returns the frames that it may use. */
  List<Long> advance(HevcSlice slice, long id, int order) {
    List<Held> kept = new ArrayList<>();
    List<Long> used = new ArrayList<>();
    int range = 1 << slice.sps.orderLsbBits;
    for (HevcSlice.LongTerm entry : slice.longTerms) {
      int wanted = order - slice.orderLsb - entry.msbCycles() * range + entry.orderLsb();
      keep(wanted, entry.msbCycles() < 0 ? range - 1 : -1, entry.used(), kept, used);
    }
    for (HevcShortTermSet.Entry entry : slice.shortTerm.entries()) {
      keep(order + entry.delta(), -1, entry.used(), kept, used);
    }
    kept.add(new Held(id, order));
    held = kept;
    return used;
  }

  private void keep(int order, int mask, boolean isUsed, List<Held> kept, List<Long> used) {
    for (int i = held.size() - 1; i >= 0; i--) {
      Held picture = held.get(i);
      if (((picture.order() ^ order) & mask) == 0) {
        kept.add(picture);
        if (isUsed) {
          used.add(picture.id());
        }
        return;
      }
    }
  }
}
