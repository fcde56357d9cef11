package io.mendcast.concealment.pes;

import io.mendcast.codec.h264.data.PictureMotion;
import io.mendcast.codec.h264.data.SliceWriter;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/** What all menders of a receiver share: how they work, and what they have done so far. */
public final class Mending {
  /** The frames that motion is recovered from. All but {@link #ALL} are there to be compared. */
  public enum MotionSources {
    /** None: the lost part is a copy of the nearest frame. */
    NONE,
    CAUSAL,
    ANTI_CAUSAL,
    ALL
  }

  /** Lets a benchmark put other vectors in the place of those guessed for a frame of H.264. */
  public interface Revision {
    /** {@code distance} is the time back to the frame's first reference. */
    SliceWriter.Vectors revise(
        long pts, PictureMotion arrived, int distance, SliceWriter.Vectors guessed);
  }

  /**
   * The totals.
   *
   * @param framesConcealed frames that arrived in part and were completed
   * @param framesReplaced frames that were lost and got a stand-in
   * @param framesUnconcealed frames whose holes were left to the player
   */
  public record Totals(long framesConcealed, long framesReplaced, long framesUnconcealed) {
    static final Totals NONE = new Totals(0, 0, 0);
  }

  private final MotionSources sources;
  private final BooleanSupplier late;
  private final Consumer<String> notices;
  private final Set<String> told = new HashSet<>();
  private Revision revision = (pts, arrived, distance, guessed) -> guessed;
  private volatile Totals totals = Totals.NONE;

  /**
   * Starts with no totals.
   *
   * @param late tells whether there is no time left for the hole at hand
   * @param notices takes a line for the log, once for each thing that cannot be concealed
   */
  public Mending(MotionSources sources, BooleanSupplier late, Consumer<String> notices) {
    this.sources = sources;
    this.late = late;
    this.notices = notices;
  }

  /** Starts one that is never late, and tells nobody. */
  public Mending(MotionSources sources) {
    this(sources, () -> false, notice -> {});
  }

  public MotionSources sources() {
    return sources;
  }

  public void reviseVectors(Revision revision) {
    this.revision = revision;
  }

  public Revision revision() {
    return revision;
  }

  public boolean isLate() {
    return late.getAsBoolean();
  }

  /** Any thread may ask. */
  public Totals totals() {
    return totals;
  }

  void count(MendedFrame.Origin origin) {
    Totals old = totals;
    totals =
        new Totals(
            old.framesConcealed + (origin == MendedFrame.Origin.COMPLETED ? 1 : 0),
            old.framesReplaced + (origin == MendedFrame.Origin.STAND_IN ? 1 : 0),
            old.framesUnconcealed + (origin == MendedFrame.Origin.INCOMPLETE ? 1 : 0));
  }

  /** Tells once that the pictures of some kind of video, such as "vvc video", are not concealed. */
  public void tellOf(String video) {
    if (told.add(video)) {
      notices.accept(
          "cannot conceal pictures in %s; holes in it are left to the player".formatted(video));
    }
  }

  /** Tells once that a limit leaves holes to the player, such as those "in a frame over 4 MB". */
  public void tellOfLimit(String holes) {
    if (told.add(holes)) {
      notices.accept("cannot conceal holes %s; they are left to the player".formatted(holes));
    }
  }

  /** Tells once that scrambled streams are left alone. */
  public void tellOfScrambling() {
    if (told.add("scrambling")) {
      notices.accept("cannot conceal holes in a scrambled stream; it passes untouched");
    }
  }
}
