package io.mendcast.concealment.hevc;

import io.mendcast.codec.hevc.HevcPictureHeader;
import io.mendcast.codec.hevc.HevcStandIn;
import io.mendcast.codec.hevc.HevcStandIn.Kind;
import io.mendcast.concealment.pes.Pes;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The reference pictures that a decoder holds, and how picture order counts go with timestamps. */
final class HevcHistory {
  /** What a reference picture set can hold, beside the picture itself (A.4.2). */
  private static final int MAX_KEPT = 15;

  private record Held(int order, int temporalId, boolean reference) {}

  private final List<Held> held = new ArrayList<>();
  private @Nullable HevcPictureHeader last;
  private int lastOrder;
  private long lastPts;

  /** The last two frames were so far apart. That gives the order count's step for each frame. */
  private int sampleOrders = 1;

  private long sampleTicks;
  private long period = 1;

  /** The last random-access picture, and what a picture is that is shown before it. */
  private int entryOrder;

  private Kind leading = Kind.TRAILING;

  boolean isEmpty() {
    return last == null;
  }

  void setPeriod(long ticks) {
    period = ticks;
  }

  void add(HevcPictureHeader header, long pts) {
    int order = orderOf(header);
    if (last != null && !header.emptiesDecoder() && order != lastOrder) {
      sampleOrders = order - lastOrder;
      sampleTicks = Pes.ticksBetween(lastPts, pts);
    }
    if (header.isRandomAccess()) {
      entryOrder = order;
      leading = header.emptiesDecoder() ? Kind.DECODABLE_LEADING : Kind.SKIPPED_LEADING;
    }
    List<Integer> kept = header.emptiesDecoder() ? List.of() : header.kept();
    held.removeIf(picture -> !kept.contains(picture.order() - order));
    last = header;
    store(new Held(order, header.temporalId(), header.isReference()), pts);
  }

  /**
   * Adds a stand-in that uses the nearest references, unless there are none.
   *
   * @param needed the order counts of the pictures that later ones need
   */
  @Nullable HevcStandIn addStandIn(
      int order, long pts, boolean reference, int temporalId, Set<Integer> needed) {
    NavigableSet<Integer> usable = new TreeSet<>();
    SortedSet<Integer> kept = new TreeSet<>();
    for (Held picture : held) {
      int delta = picture.order() - order;
      if (delta == 0 || Math.abs(delta) > Short.MAX_VALUE) {
        return null;
      }
      if (picture.temporalId() < temporalId
          || (picture.temporalId() == temporalId && picture.reference())) {
        usable.add(delta);
      }
      if (needed.contains(picture.order())) {
        kept.add(delta);
      }
    }
    List<Integer> used =
        Stream.of(usable.lower(0), usable.higher(0)).filter(Objects::nonNull).toList();
    kept.addAll(used);
    if (last == null || used.isEmpty() || kept.size() > MAX_KEPT) {
      return null;
    }
    held.removeIf(picture -> !kept.contains(picture.order() - order));
    store(new Held(order, temporalId, reference), pts);
    Kind kind = order < entryOrder ? leading : Kind.TRAILING;
    return new HevcStandIn(last, kind, reference, temporalId, order, kept, used);
  }

  /** Counts from the last picture again, because it stands for an IDR. */
  void restart() {
    held.clear();
    store(new Held(0, 0, true), lastPts);
    entryOrder = 0;
    leading = Kind.TRAILING;
  }

  int orderOf(HevcPictureHeader header) {
    return header.emptiesDecoder() ? header.orderLsb() : header.orderNear(lastOrder);
  }

  /** Returns the order count of a frame that is shown at some time, if no IDR comes between. */
  int orderAt(long pts) {
    return lastOrder + step() * periods(Pes.ticksBetween(lastPts, pts));
  }

  /** Returns the time that goes with a difference in order count. */
  long ticks(int orders) {
    return orders * period / step();
  }

  private int step() {
    int frames = periods(sampleTicks);
    return frames == 0 ? 1 : Math.max(1, sampleOrders / frames);
  }

  private int periods(long ticks) {
    return (int) Math.round((double) ticks / period);
  }

  private void store(Held picture, long pts) {
    held.removeIf(other -> other.order() == picture.order());
    held.add(picture);
    lastOrder = picture.order();
    lastPts = pts;
  }
}
