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
 * Writes a stand-in for each frame whose start was lost. The timestamps tell how many they were,
 * and the next frame's reference picture set tells which were references. A frame whose start
 * arrived is left to the player.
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
    return reader.obstacle() == null && unaligned
        ? "several frames in one PES packet"
        : reader.obstacle();
  }

  @Override
  public @Nullable List<MendedFrame> conceal(Pes damaged, List<Pes> following, FrameTimes times) {
    HevcUnits ahead = reader.copy();
    List<HevcPictureHeader> own = picturesIn(damaged, ahead);
    boolean started = damaged.header() != null && !own.isEmpty();
    MissingTimes missing = times.missing(started ? damaged : null, following);
    List<Arrived> next = new ArrayList<>();
    for (Pes pes : following) {
      picturesIn(pes, ahead).stream().limit(1).forEach(h -> next.add(new Arrived(h, pes.pts())));
    }
    if (missing == null
        || missing.count() == 0
        || next.isEmpty()
        || ahead.obstacle() != null
        || history.isEmpty()) {
      return null;
    }
    List<MendedFrame> frames = new ArrayList<>();
    if (started) {
      frames.add(new MendedFrame(damaged.with(slicesOfFirstFrame(damaged)), Origin.INCOMPLETE));
      pass(damaged);
    }
    history.setPeriod(missing.period());
    addStandIns(missing, next, frames);
    return frames;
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

  private void addStandIns(MissingTimes missing, List<Arrived> next, List<MendedFrame> frames) {
    HevcPictureHeader header = next.get(0).header();
    long nextPts = missing.next().pts() + Pes.ticksBetween(missing.next().pts(), next.get(0).pts());
    boolean continues = header.orderNear(history.orderAt(nextPts)) == history.orderAt(nextPts);
    Long idr =
        continues || header.emptiesDecoder()
            ? null
            : missing.near(nextPts - history.ticks(header.orderLsb()));
    List<Long> lost = choose(missing, nextPts, header, idr);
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
        Pes pes = missing.packet(i, lost.size(), pts, StartCodes.joinNalUnits(standIn.units()));
        frames.add(new MendedFrame(pes, Origin.STAND_IN, isIdr));
        if (isIdr) {
          history.restart();
        }
      }
    }
  }

  /** Returns when the lost frames are shown: those that the next one names, then the earliest. */
  private List<Long> choose(
      MissingTimes missing, long nextPts, HevcPictureHeader next, @Nullable Long idr) {
    Stream<Long> named =
        next.kept().stream()
            .map(delta -> missing.near(nextPts + history.ticks(delta)))
            .filter(Objects::nonNull);
    return Streams.concat(Stream.ofNullable(idr), named, missing.unclaimed().stream())
        .distinct()
        .limit(missing.count())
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
