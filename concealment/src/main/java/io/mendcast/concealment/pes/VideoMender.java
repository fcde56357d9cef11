package io.mendcast.concealment.pes;

import io.mendcast.codec.frames.Renumbering;
import io.mendcast.codec.frames.StartCodes;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Conceals pictures where that is safe and there is time, and otherwise leaves the holes visible.
 */
public final class VideoMender implements Mender {
  /** Enough to see what becomes of every reference frame that a usual stream holds. */
  private static final int FRAMES_AHEAD = 12;

  /** After so many packets that each start a frame, an odd one before them is forgotten. */
  private static final int ALIGNED_RUN = 50;

  private final PictureConcealer pictures;
  private final Renumbering numbers;
  private final Mending mending;
  private final FrameTimes times = new FrameTimes();
  private int alignedRun = ALIGNED_RUN;

  public VideoMender(PictureConcealer pictures, Renumbering numbers, Mending mending) {
    this.numbers = numbers;
    this.pictures = pictures;
    this.mending = mending;
  }

  @Override
  public int lookahead() {
    return FRAMES_AHEAD;
  }

  @Override
  public boolean isReady() {
    return obstacle() != null || pictures.isReady();
  }

  @Override
  public boolean needs(Supplier<Pes> next) {
    return numbers.changes(() -> StartCodes.split(next.get().pieces().get(0).bytes()));
  }

  @Override
  public void pass(Pes pes) {
    follow(pes);
    renumbered(pes, false);
  }

  private void follow(Pes pes) {
    if (pes.header() != null) {
      boolean aligned =
          pes.pts() != Pes.NO_TIME && StartCodes.startsWithUnit(pes.pieces().get(0).bytes());
      alignedRun = aligned ? Math.min(alignedRun + 1, ALIGNED_RUN) : 0;
    }
    times.add(pes);
    pictures.pass(pes);
    if (!pes.seemsWhole()) {
      mending.count(MendedFrame.Origin.INCOMPLETE);
    }
    String obstacle = obstacle();
    if (obstacle != null) {
      mending.tellOf("video with " + obstacle);
    }
  }

  @Override
  public List<Pes> mend(Pes damaged, List<Pes> following) {
    boolean wanted = damaged.pieces().size() > 1 && obstacle() == null;
    List<MendedFrame> frames =
        wanted && !mending.isLate() ? pictures.conceal(damaged, following, times) : null;
    if (frames == null) {
      if (wanted && mending.isLate()) {
        mending.tellOfLimit("for which this host has too little time within the latency");
      }
      Pes left = damaged.withTrueHoles();
      follow(left);
      return List.of(renumbered(left, false));
    }
    List<Pes> packets = new ArrayList<>();
    for (MendedFrame frame : frames) {
      mending.count(frame.origin());
      times.add(frame.pes());
      if (frame.origin() == MendedFrame.Origin.STAND_IN) {
        numbers.expectStandIn();
      }
      Pes pes = renumbered(frame.pes(), frame.replacesIdr());
      packets.add(frame.origin() == MendedFrame.Origin.INCOMPLETE ? pes.cut() : pes);
    }
    return packets;
  }

  /** Returns the packet with the numbers that it must have, and with the holes that it has. */
  private Pes renumbered(Pes pes, boolean replacesIdr) {
    List<byte[]> units = pes.header() == null ? List.of() : StartCodes.split(pes.payload());
    List<byte[]> changed = numbers.apply(units, replacesIdr);
    if (changed.equals(units)) {
      return pes;
    }
    Pes joined = pes.with(StartCodes.joinNalUnits(changed));
    return pes.pieces().size() > 1 ? joined.cut() : joined;
  }

  private @Nullable String obstacle() {
    String own = pictures.obstacle();
    return own == null && alignedRun < ALIGNED_RUN
        ? "frames that do not each have a PES packet and a time"
        : own;
  }
}
