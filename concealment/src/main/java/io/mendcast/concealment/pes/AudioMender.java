package io.mendcast.concealment.pes;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the whole audio frames before a PES packet's first hole and after its last. Of a stream in
 * which it finds no frames, such as subtitles, it drops a damaged packet whole.
 */
public final class AudioMender implements Mender {
  private final AudioFrames frames;

  /** The last two whole packets in a row, which tell how long a frame lasts. */
  private List<Pes> sample = List.of();

  private @Nullable Pes previous;

  /** Whether the bytes just before the next packet were dropped, so it may start in mid-frame. */
  private boolean broken;

  /** The payload that went out last, whose last frame may go on in the next packet. */
  private byte[] lastOut = {};

  public AudioMender(String codec) {
    frames = new AudioFrames(codec);
  }

  @Override
  public int lookahead() {
    return 1;
  }

  @Override
  public boolean needs(Supplier<Pes> next) {
    return broken;
  }

  @Override
  public void pass(Pes pes) {
    boolean usable = pes.pieces().size() == 1 && pes.pts() != Pes.NO_TIME;
    if (usable && previous != null) {
      sample = List.of(previous, pes);
    }
    previous = usable ? pes : null;
    lastOut = pes.payload();
  }

  @Override
  public List<Pes> mend(Pes damaged, List<Pes> following) {
    List<Pes> kept = wholeFrames(damaged, following);
    kept.stream().filter(pes -> pes.header() != null).forEach(pes -> lastOut = pes.payload());
    return kept;
  }

  private List<Pes> wholeFrames(Pes damaged, List<Pes> following) {
    Pes pes = damaged.withTrueHoles();
    List<Pes.Piece> pieces = pes.pieces();
    byte[] head = pieces.get(0).bytes();
    List<Integer> bounds = frames.bounds(head);
    int from = broken && !bounds.isEmpty() ? bounds.get(0) : 0;
    previous = null;
    if (pieces.size() == 1) {
      broken &= pes.header() == null;
      return List.of(pes.with(Arrays.copyOfRange(head, from, head.length)));
    }
    List<Pes> kept = new ArrayList<>();
    int to = bounds.stream().filter(end -> end <= head.length).reduce(0, Math::max);
    if (to > from && pes.header() != null) {
      kept.add(pes.with(Arrays.copyOfRange(head, from, to)));
    } else if (frames.bounds(lastOut).stream().anyMatch(end -> end > lastOut.length)) {
      // The start of a frame has gone out, and a player must not complete it with another's bytes.
      kept.add(new Pes(null, false, pieces));
      lastOut = new byte[0];
    }
    Pes tail = timedTail(pieces.get(pieces.size() - 1).bytes(), following);
    broken = tail == null;
    if (tail != null) {
      kept.add(tail);
    }
    return kept;
  }

  /** Returns the frames after the last hole, timed by counting back from the next packet. */
  private @Nullable Pes timedTail(byte[] tail, List<Pes> following) {
    List<Integer> bounds = frames.bounds(tail);
    int sampleFrames = sample.isEmpty() ? 0 : frames.bounds(sample.get(0).payload()).size() - 1;
    if (bounds.isEmpty()
        || sampleFrames <= 0
        || following.isEmpty()
        || following.get(0).pts() == Pes.NO_TIME) {
      return null;
    }
    long sampleTicks = Pes.ticksBetween(sample.get(0).pts(), sample.get(1).pts());
    long pts = following.get(0).pts() - sampleTicks * (bounds.size() - 1) / sampleFrames;
    return Pes.of(pts, pts, Arrays.copyOfRange(tail, bounds.get(0), tail.length));
  }
}
