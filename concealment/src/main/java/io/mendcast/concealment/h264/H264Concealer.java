package io.mendcast.concealment.h264;

import static io.mendcast.concealment.pes.MendedFrame.Origin.COMPLETED;
import static io.mendcast.concealment.pes.MendedFrame.Origin.STAND_IN;
import static io.mendcast.concealment.pes.MendedFrame.Origin.WHOLE;

import com.google.common.collect.Iterables;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.frames.StartCodes;
import io.mendcast.codec.h264.H264References;
import io.mendcast.codec.h264.H264Units;
import io.mendcast.concealment.pes.FrameTimes;
import io.mendcast.concealment.pes.MendedFrame;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.MissingTimes;
import io.mendcast.concealment.pes.Pes;
import io.mendcast.concealment.pes.PictureConcealer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Completes the frames that a hole cut, and writes stand-ins for those that it took whole. */
public final class H264Concealer implements PictureConcealer {
  private static final int SEI = 6;
  private static final int RECOVERY_POINT = 6;

  private final Mending mending;
  private final History history = new History();
  private H264Units reader = new H264Units();
  private boolean unaligned;
  private byte[] lastSps = {};

  public H264Concealer(Mending mending) {
    this.mending = mending;
  }

  @Override
  public void pass(Pes pes) {
    List<Picture> pictures = Picture.in(pes, reader, new ArrayList<>());
    if (pes.pieces().size() == 1 && !pictures.isEmpty()) {
      unaligned = pictures.size() > 1;
    }
    pictures.forEach(picture -> follow(picture, picture));
  }

  @Override
  public @Nullable String obstacle() {
    return PictureConcealer.obstacleOf(reader.obstacle(), unaligned);
  }

  @Override
  public @Nullable List<MendedFrame> conceal(Pes damaged, List<Pes> following, FrameTimes times) {
    H264Units trial = reader.copy();
    List<byte[]> loose = new ArrayList<>();
    Pes joined = damaged.trustingCounters();
    boolean joins = joined.pieces().size() < damaged.pieces().size() && isOneWholeFrame(joined);
    List<Picture> arrived = Picture.in(joins ? joined : damaged, trial, loose);
    List<Picture> ahead = picturesIn(following, trial.copy());
    if (trial.obstacle() != null
        || arrived.size() > FrameTimes.MAX_LOST
        || (arrived.isEmpty() && history.last() == null)) {
      return null;
    }
    Iterables.concat(arrived, ahead).forEach(history::learnFrom);
    Pes timed = arrived.isEmpty() ? null : arrived.get(0).pes();
    MissingTimes missing = times.missing(timed, following);
    List<HolePlan.Entry> plan = HolePlan.of(arrived, ahead, history, missing);
    List<MendedFrame.Origin> origins = new ArrayList<>();
    List<Picture> frames = complete(plan, ahead, origins);
    if (frames == null) {
      return null;
    }
    reader = trial;
    List<MendedFrame> packets = new ArrayList<>();
    int untimed = frames.size() - (timed == null ? 0 : 1);
    for (int i = 0; i < frames.size(); i++) {
      Picture frame = frames.get(i);
      boolean seemsKey =
          origins.get(i) != WHOLE
              && frame.first().type() == FrameType.I
              && frame.type() != FrameType.I;
      List<byte[]> prefix =
          frame.prefix().stream().filter(unit -> !(seemsKey && invitesStart(unit))).toList();
      byte[] payload = bytesOf(prefix, frame, i == frames.size() - 1 ? loose : List.of());
      boolean replacesIdr = frame.header().isRestart() && origins.get(i) != WHOLE;
      if (i == 0 && timed != null) {
        Pes pes = (replacesIdr || seemsKey ? timed.withoutRandomAccess() : timed).with(payload);
        packets.add(new MendedFrame(pes, origins.get(i), replacesIdr));
      } else if (missing != null) {
        Pes pes = missing.packet(untimed - frames.size() + i, untimed, plan.get(i).pts(), payload);
        packets.add(new MendedFrame(pes, origins.get(i), replacesIdr));
      }
      follow(frame, plan.get(i).picture());
    }
    return packets;
  }

  private void follow(Picture picture, Picture arrived) {
    history.add(picture, arrived);
    for (byte[] unit : picture.prefix()) {
      lastSps = H264Units.type(unit) == H264Units.SPS ? unit : lastSps;
    }
  }

  /**
   * Tells whether a unit only says that a player can start at the I slice after it. That is no
   * longer true of a frame that was completed from the one before.
   */
  private boolean invitesStart(byte[] unit) {
    return Arrays.equals(unit, lastSps)
        || (H264Units.type(unit) == SEI && unit.length > 1 && unit[1] == RECOVERY_POINT);
  }

  /** Returns the planned frames with all their macroblocks, or null if time ran out. */
  private @Nullable List<Picture> complete(
      List<HolePlan.Entry> plan, List<Picture> ahead, List<MendedFrame.Origin> origins) {
    H264References references = history.references.copy();
    List<PlacedFrame> around = new ArrayList<>(history.recent());
    int first = around.size();
    plan.forEach(entry -> around.add(new PlacedFrame(entry.picture(), references)));
    for (Picture picture : ahead) {
      if (!picture.header().isIdr() && references.missingBefore(picture.header()) > 0) {
        break; // Past another lost reference, the lists are unknown.
      }
      around.add(new PlacedFrame(picture, references));
    }
    H264References before = history.references.copy();
    List<Picture> frames = new ArrayList<>();
    for (int i = 0; i < plan.size(); i++) {
      PlacedFrame target = around.get(first + i);
      boolean whole = target.isWhole(around);
      Surroundings surroundings = new Surroundings(around, first + i, history.lastIntra());
      Picture frame =
          whole ? target.picture : new FrameFiller(surroundings, before, mending).fill();
      if (mending.isLate()) {
        return null;
      }
      origins.add(target.picture.isStandIn() ? STAND_IN : whole ? WHOLE : COMPLETED);
      frames.add(frame);
      PlacedFrame placed = new PlacedFrame(frame, before);
      if (!whole && !target.picture.isStandIn()) {
        around.set(first + i, placed);
      }
    }
    return frames;
  }

  /**
   * Counters that run on over a hole may deceive, but slices that end at their stop bits do not.
   */
  private boolean isOneWholeFrame(Pes pes) {
    List<Picture> pictures = Picture.in(pes, reader.copy(), new ArrayList<>());
    return pictures.size() == 1
        && new PlacedFrame(pictures.get(0), new H264References()).isWhole(List.of());
  }

  /** Returns the frames that follow, up to the first packet that shows none. */
  private static List<Picture> picturesIn(List<Pes> packets, H264Units reader) {
    List<Picture> pictures = new ArrayList<>();
    for (Pes pes : packets) {
      List<Picture> found = Picture.in(pes, reader, new ArrayList<>());
      if (found.isEmpty() || found.get(0).pes() == null) {
        break;
      }
      pictures.addAll(found.subList(0, Math.min(found.size(), FrameTimes.MAX_LOST)));
    }
    return pictures;
  }

  /** {@code loose} are units of a later frame that was lost, of which parameter sets must stay. */
  private static byte[] bytesOf(List<byte[]> prefix, Picture frame, List<byte[]> loose) {
    // A delimiter that allows every type of slice.
    List<byte[]> units = new ArrayList<>(List.of(new byte[] {H264Units.DELIMITER, (byte) 0xF0}));
    prefix.stream().filter(unit -> H264Units.type(unit) != H264Units.DELIMITER).forEach(units::add);
    frame.slices().forEach(slice -> units.add(slice.unit()));
    loose.stream()
        .filter(
            unit -> H264Units.type(unit) == H264Units.SPS || H264Units.type(unit) == H264Units.PPS)
        .forEach(units::add);
    return StartCodes.joinNalUnits(units);
  }
}
