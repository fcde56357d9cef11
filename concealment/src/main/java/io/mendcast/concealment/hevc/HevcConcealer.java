package io.mendcast.concealment.hevc;

import com.google.common.collect.Streams;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.hevc.HevcPictureHeader;
import io.mendcast.codec.hevc.HevcStandIn;
import io.mendcast.codec.hevc.HevcUnits;
import io.mendcast.concealment.pes.FrameTimes;
import io.mendcast.concealment.pes.MendedFrame;
import io.mendcast.concealment.pes.MendedFrame.Origin;
import io.mendcast.concealment.pes.MissingTimes;
import io.mendcast.concealment.pes.Pes;
import io.mendcast.concealment.pes.PictureConcealer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a stand-in for each frame whose first slice was lost. The timestamps tell how many they
 * were, and the next frame's reference picture set tells which were references. A frame whose start
 * arrived gets its {@link LostRows} filled. Failing that it is left to the player, unless its only
 * slice is known to be cut.
 */
public final class HevcConcealer implements PictureConcealer {
  /** A frame that has arrived, by its first slice. */
  private record Arrived(HevcPictureHeader header, long pts) {}

  private HevcUnits reader = new HevcUnits();
  private final HevcHistory history = new HevcHistory();
  private boolean unaligned;

  @Override
  public void pass(Pes pes) {
    List<HevcPictureHeader> pictures = picturesIn(pes, reader);
    if (pes.pieces().size() == 1 && !pictures.isEmpty()) {
      unaligned = pictures.size() > 1;
    }
    if (!pictures.isEmpty() && pes.pts() != Pes.NO_TIME) {
      history.add(pictures.get(0), pes.pts());
    }
  }

  @Override
  public @Nullable String obstacle() {
    return PictureConcealer.obstacleOf(reader.obstacle(), unaligned);
  }

  @Override
  public @Nullable List<MendedFrame> conceal(Pes arrived, List<Pes> following, FrameTimes times) {
    Pes filled = LostRows.filled(arrived, reader.copy());
    Pes damaged = filled == null && isBeyondUse(arrived) ? withoutStart(arrived) : arrived;
    HevcUnits ahead = reader.copy();
    boolean started = damaged.header() != null && !picturesIn(damaged, ahead).isEmpty();
    MissingTimes missing = times.missing(started ? damaged : null, following);
    Pes late = lateStart(damaged, started, ahead.copy());
    List<HevcPictureHeader> latePictures = late == null ? List.of() : picturesIn(late, ahead);
    List<Arrived> next = new ArrayList<>();
    for (Pes pes : following) {
      picturesIn(pes, ahead).stream().limit(1).forEach(h -> next.add(new Arrived(h, pes.pts())));
    }
    List<MendedFrame> frames = new ArrayList<>();
    if (filled != null) {
      frames.add(new MendedFrame(filled, Origin.COMPLETED));
      pass(filled);
    }
    if (missing == null
        || missing.count() == 0
        || next.isEmpty()
        || ahead.obstacle() != null
        || history.isEmpty()) {
      return filled == null ? null : frames;
    }
    if (started && filled == null) {
      frames.add(new MendedFrame(damaged.with(slicesOfFirstFrame(damaged)), Origin.INCOMPLETE));
      pass(damaged);
    }
    history.setPeriod(missing.period());
    if (late == null || latePictures.isEmpty()) {
      addStandIns(missing, missing.count(), next, frames);
      return frames;
    }
    long pts = ptsBefore(next.get(0), latePictures.get(0), missing);
    missing.reserve(pts);
    next.add(0, new Arrived(latePictures.get(0), pts));
    addStandIns(missing, missing.count() - 1, next, frames);
    Pes timed = missing.packet(missing.count() - 1, missing.count(), pts, slicesOfFirstFrame(late));
    frames.add(
        new MendedFrame(timed, late.pieces().size() == 1 ? Origin.WHOLE : Origin.INCOMPLETE));
    pass(timed);
    return frames;
  }

  /**
   * A player makes noise of all that follows the cut in a slice, which looks far worse than a
   * stand-in. But an encoder that refreshes only the lost rows counts on the others being shown.
   */
  private boolean isBeyondUse(Pes damaged) {
    if (!damaged.isCutShort() || damaged.seemsWhole()) {
      return false;
    }
    HevcUnits trial = reader.copy();
    List<HevcPictureHeader> slices =
        StartCodes.split(slicesOfFirstFrame(damaged)).stream()
            .map(trial::read)
            .filter(Objects::nonNull)
            .toList();
    return slices.size() == 1 && !slices.get(0).mayBeRefreshedByRows();
  }

  private static Pes withoutStart(Pes damaged) {
    List<Pes.Piece> pieces = new ArrayList<>(damaged.pieces());
    pieces.set(0, new Pes.Piece(new byte[0], false));
    return new Pes(null, false, pieces);
  }

  /**
   * Returns the last frame whose first slice arrived after a hole, if there is one. That happens to
   * key frames, whose parameter sets and SEI can fill several TS packets.
   *
   * @param started whether another frame starts before the first hole
   */
  private static @Nullable Pes lateStart(Pes damaged, boolean started, HevcUnits reader) {
    List<Pes.Piece> pieces = damaged.pieces();
    for (int first = pieces.size() - 1; first > 0; first--) {
      List<Pes.Piece> rest = new ArrayList<>(pieces.subList(first, pieces.size()));
      if (picturesIn(new Pes(null, false, rest), reader).isEmpty()) {
        continue;
      }
      List<byte[]> units = new ArrayList<>(List.of(HevcUnits.delimiter()));
      List<byte[]> before = started ? List.of() : StartCodes.split(pieces.get(0).bytes());
      // The last unit before the hole is cut.
      Stream.concat(
              before.stream().limit(Math.max(0, before.size() - 1)),
              StartCodes.split(rest.get(0).bytes()).stream())
          .filter(unit -> !HevcUnits.isDelimiter(unit))
          .forEach(units::add);
      rest.set(0, new Pes.Piece(StartCodes.joinNalUnits(units), false));
      return new Pes(null, false, rest);
    }
    return null;
  }

  /** Times a frame by how far its order count is from that of the next. */
  private long ptsBefore(Arrived next, HevcPictureHeader header, MissingTimes missing) {
    long nextPts = unwrapped(next, missing);
    int orders = next.header().orderNear(header.orderLsb()) - header.orderLsb();
    Long pts =
        next.header().emptiesDecoder()
            ? missing.unclaimed().lower(nextPts)
            : missing.near(nextPts - history.ticks(orders));
    return pts != null ? pts : missing.dts(missing.count() - 1, missing.count());
  }

  private static long unwrapped(Arrived frame, MissingTimes missing) {
    return missing.next().pts() + Pes.ticksBetween(missing.next().pts(), frame.pts());
  }

  /** Leaves out the bytes from each hole to the next slice, and all that is of later frames. */
  private byte[] slicesOfFirstFrame(Pes damaged) {
    HevcUnits trial = reader.copy();
    List<byte[]> kept = new ArrayList<>();
    HevcPictureHeader first = null;
    boolean belongs = true;
    for (int piece = 0; piece < damaged.pieces().size(); piece++) {
      for (byte[] unit : StartCodes.split(damaged.pieces().get(piece).bytes())) {
        HevcPictureHeader header = trial.read(unit);
        if (header != null) {
          first = first == null && piece == 0 ? header : first;
          belongs = first != null && first.orderLsb() == header.orderLsb();
        }
        if (piece == 0 || (belongs && header != null)) {
          kept.add(unit);
        }
      }
    }
    return StartCodes.joinNalUnits(kept);
  }

  private void addStandIns(
      MissingTimes missing, int count, List<Arrived> next, List<MendedFrame> frames) {
    HevcPictureHeader header = next.get(0).header();
    long nextPts = unwrapped(next.get(0), missing);
    boolean continues = header.orderNear(history.orderAt(nextPts)) == history.orderAt(nextPts);
    Long idr =
        continues || header.emptiesDecoder()
            ? null
            : missing.near(nextPts - history.ticks(header.orderLsb()));
    List<Long> lost = choose(missing, count, nextPts, header, idr);
    for (int i = 0; i < lost.size(); i++) {
      long pts = lost.get(i);
      boolean isIdr = idr != null && pts == idr;
      boolean seenByNext = idr == null || pts >= idr;
      int order = history.orderAt(pts);
      Set<Integer> needed = new HashSet<>();
      if (seenByNext && !isIdr) {
        header.kept().forEach(delta -> needed.add(history.orderAt(nextPts) + delta));
      }
      boolean reference = isIdr || needed.contains(order) || pts > missing.latestShown();
      int temporalId = reference ? lowestUser(pts, next) : header.highestTemporalId();
      HevcStandIn standIn = history.addStandIn(order, pts, reference, temporalId, needed);
      if (standIn != null) {
        Pes pes = missing.packet(i, missing.count(), pts, StartCodes.joinNalUnits(standIn.units()));
        frames.add(new MendedFrame(pes, Origin.STAND_IN, isIdr));
        if (isIdr) {
          history.restart();
        }
      }
    }
  }

  /** Returns when the lost frames are shown: those that the next one names, then the earliest. */
  private List<Long> choose(
      MissingTimes missing, int count, long nextPts, HevcPictureHeader next, @Nullable Long idr) {
    Stream<Long> named =
        next.kept().stream()
            .map(delta -> missing.near(nextPts + history.ticks(delta)))
            .filter(Objects::nonNull);
    return Streams.concat(Stream.ofNullable(idr), named, missing.unclaimed().stream())
        .distinct()
        .limit(count)
        .sorted()
        .toList();
  }

  /** A frame may use only those of its own temporal sub-layer or a lower one. */
  private int lowestUser(long pts, List<Arrived> next) {
    return next.stream()
        .filter(
            frame ->
                frame.header().used().contains(history.orderAt(pts) - history.orderAt(frame.pts())))
        .mapToInt(frame -> frame.header().temporalId())
        .min()
        .orElse(0);
  }

  /** Returns the pictures that start in a packet, and lets the reader see its units. */
  private static List<HevcPictureHeader> picturesIn(Pes pes, HevcUnits reader) {
    List<HevcPictureHeader> pictures = new ArrayList<>();
    for (byte[] unit : StartCodes.split(pes.pieces().get(0).bytes())) {
      HevcPictureHeader header = reader.read(unit);
      if (header != null && header.isFirstSlice()) {
        pictures.add(header);
      }
    }
    return pictures;
  }
}
