package io.mendcast.concealment.mpeg2;

import static java.util.Objects.requireNonNull;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.mpeg2.Mpeg2PictureHeader;
import io.mendcast.codec.mpeg2.Mpeg2Units;
import io.mendcast.concealment.pes.FrameTimes;
import io.mendcast.concealment.pes.MendedFrame;
import io.mendcast.concealment.pes.MendedFrame.Origin;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.MissingTimes;
import io.mendcast.concealment.pes.Pes;
import io.mendcast.concealment.pes.PictureConcealer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Fills the rows that a hole took, and writes stand-ins for the frames whose headers it took. */
public final class Mpeg2Concealer implements PictureConcealer {
  /** What the first piece of a packet holds. The header is null unless it starts a picture. */
  private record Start(@Nullable Mpeg2PictureHeader header, List<byte[]> units, int pictures) {
    static Start of(Pes pes, Mpeg2Units reader) {
      List<byte[]> units = StartCodes.split(pes.pieces().get(0).bytes());
      List<Mpeg2PictureHeader> headers =
          units.stream().map(reader::read).filter(Objects::nonNull).toList();
      return new Start(Iterables.getFirst(headers, null), units, headers.size());
    }

    List<byte[]> slices() {
      return units.stream().filter(Mpeg2Units::isSlice).toList();
    }
  }

  private final Mending mending;
  private final Mpeg2History history = new Mpeg2History();
  private Mpeg2Units reader = new Mpeg2Units();
  private boolean unaligned;

  public Mpeg2Concealer(Mending mending) {
    this.mending = mending;
  }

  @Override
  public void pass(Pes pes) {
    Start start = Start.of(pes, reader);
    if (start.header() != null) {
      unaligned = start.pictures() > 1;
      history.add(history.place(start.header(), pes.pts(), start.slices()));
    }
  }

  @Override
  public @Nullable String obstacle() {
    return PictureConcealer.obstacleOf(reader.obstacle(), unaligned);
  }

  @Override
  public @Nullable List<MendedFrame> conceal(Pes damaged, List<Pes> following, FrameTimes times) {
    Pes joined = damaged.with(damaged.payload());
    if (damaged.seemsWhole() && isOneWholeFrame(joined)) {
      MissingTimes none = times.missing(damaged, following);
      if (none == null || none.count() == 0) {
        pass(joined);
        return List.of(new MendedFrame(joined, Origin.WHOLE));
      }
    }
    Mpeg2Units trial = reader.copy();
    Start start = Start.of(damaged, trial);
    Mpeg2PictureHeader header = damaged.header() == null ? null : start.header();
    // Without its header, a frame counts as lost whole.
    MissingTimes missing = times.missing(header == null ? null : damaged, following);
    if (trial.obstacle() != null
        || start.pictures() > 1
        || (header == null && (missing == null || history.last() == null))) {
      return null;
    }
    reader = trial;
    int lost = missing == null ? 0 : missing.count();
    List<List<byte[]>> runs = runsOfRows(damaged, header != null, lost);
    List<MendedFrame> frames = new ArrayList<>();
    if (header != null) {
      frames.add(completeFirst(damaged, header, start, runs.remove(0)));
    }
    int bFramesAhead = leadingBFrames(following);
    for (int i = 0; missing != null && i < lost && !mending.isLate(); i++) {
      List<byte[]> slices =
          i == lost - 1 && !runs.isEmpty() ? runs.get(runs.size() - 1) : List.of();
      frames.add(addLost(missing, i, bFramesAhead, slices));
    }
    return frames;
  }

  /** Counters that run on over a hole may deceive, but slices that fill their frame do not. */
  private boolean isOneWholeFrame(Pes pes) {
    Start start = Start.of(pes, reader.copy());
    return start.header() != null
        && start.pictures() == 1
        && history.place(start.header(), pes.pts(), start.slices()).isWhole();
  }

  /**
   * Divides the slices among frames. A frame ends where the rows start again, or else at the last
   * hole if the timestamps say that another began.
   */
  private static List<List<byte[]>> runsOfRows(Pes damaged, boolean hasHeader, int lost) {
    List<List<byte[]>> runs = new ArrayList<>();
    List<byte[]> run = new ArrayList<>();
    runs.add(run);
    for (int piece = 0; piece < damaged.pieces().size(); piece++) {
      boolean mustEnd =
          hasHeader && lost > 0 && runs.size() == 1 && piece == damaged.pieces().size() - 1;
      for (byte[] unit : StartCodes.split(damaged.pieces().get(piece).bytes())) {
        if (!Mpeg2Units.isSlice(unit)) {
          continue;
        }
        if (mustEnd
            || (!run.isEmpty() && Mpeg2Units.row(unit) < Mpeg2Units.row(run.get(run.size() - 1)))) {
          run = new ArrayList<>();
          runs.add(run);
          mustEnd = false;
        }
        run.add(unit);
      }
    }
    return runs;
  }

  private MendedFrame completeFirst(
      Pes damaged, Mpeg2PictureHeader header, Start start, List<byte[]> slices) {
    Mpeg2Frame frame = history.place(header, damaged.pts(), slices);
    boolean whole = frame.isWhole();
    RowFiller filler = filler(frame);
    boolean retyped = filler.header().type() != header.type();
    List<byte[]> units = new ArrayList<>();
    List<byte[]> newHeader = new ArrayList<>(filler.header().units());
    for (byte[] unit : start.units()) {
      if (Mpeg2Units.isSlice(unit)) {
        break;
      } else if (retyped && Mpeg2Units.isPictureHeader(unit)) {
        units.addAll(newHeader);
        newHeader.clear();
      } else if (!retyped || !Mpeg2Units.startsGroup(unit)) {
        units.add(unit);
      }
    }
    units.addAll(filler.slices());
    history.add(frame);
    Pes pes = (retyped ? damaged.withoutRandomAccess() : damaged).with(StartCodes.join(units));
    return new MendedFrame(pes, whole ? Origin.WHOLE : Origin.COMPLETED);
  }

  /** A B frame is shown as it is decoded, and any other when the next of its kind is decoded. */
  private MendedFrame addLost(
      MissingTimes missing, int index, int bFramesAhead, List<byte[]> slices) {
    Mpeg2Frame last = requireNonNull(history.last());
    long dts = missing.dts(index, missing.count());
    boolean between = missing.periods(history.ticksToReference(dts)) > 0;
    boolean reorders = missing.periods(history.ticksToReference(dts)) == 0;
    int lostAfter = missing.count() - 1 - index;
    int bFrames = lostAfter + bFramesAhead;
    if (lostAfter > 0 && bFrames > history.longestBRun()) {
      bFrames = Math.min(history.longestBRun(), lostAfter - 1);
    }
    long pts = dts + (between || !reorders ? 0 : (bFrames + 1) * missing.period());
    int reference =
        last.header.temporalReference() + missing.periods(Pes.ticksBetween(last.pts, pts));
    Mpeg2Frame frame = lostFrame(last.header, between, reference, pts, slices);
    RowFiller filler = filler(frame);
    byte[] payload =
        StartCodes.join(
            Lists.newArrayList(Iterables.concat(filler.header().units(), filler.slices())));
    history.add(frame);
    return new MendedFrame(
        missing.packet(index, missing.count(), pts, payload),
        frame.isStandIn() ? Origin.STAND_IN : Origin.COMPLETED);
  }

  /** Keeps the slices of a frame without a header, if an earlier header makes sense of them all. */
  private Mpeg2Frame lostFrame(
      Mpeg2PictureHeader like, boolean between, int reference, long pts, List<byte[]> slices) {
    for (FrameType type : between ? List.of(FrameType.B) : List.of(FrameType.I, FrameType.P)) {
      Mpeg2Frame model = history.latest(type, like);
      if (model != null && !slices.isEmpty()) {
        Mpeg2Frame frame = history.place(model.header.as(type, reference), pts, slices);
        if (frame.hasNoGapFromFirstSlice()) {
          return frame;
        }
      }
    }
    return history.place(like.as(between ? FrameType.B : FrameType.P, reference), pts, List.of());
  }

  private RowFiller filler(Mpeg2Frame frame) {
    return new RowFiller(
        frame,
        history.latest(FrameType.I, frame.header),
        history.latest(FrameType.P, frame.header));
  }

  private int leadingBFrames(List<Pes> following) {
    Mpeg2Units ahead = reader.copy();
    return (int)
        following.stream()
            .map(pes -> Start.of(pes, ahead).header())
            .takeWhile(header -> header != null && header.type() == FrameType.B)
            .count();
  }
}
