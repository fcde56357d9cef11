package io.mendcast.input;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.codec.multiplex.ProgramFinder;
import io.mendcast.codec.ts.Pacer;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsSink;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * The bounded queue between the thread that reads a source and the one that plays it. Bytes go in,
 * and pieces of clean TS come out with their times by the stream's clock.
 */
final class ReadAhead {
  /** 3 s at 20 Mbit/s: enough to play on while ffmpeg starts again for the next pass of a loop. */
  static final int CAPACITY_BYTES = 8 << 20;

  /** A file needs less, since the system reads ahead too. */
  private static final int STORED_CAPACITY_BYTES = 2 << 20;

  /** What fills one packet of the sender. */
  private static final int PIECE_BYTES = 7 * PACKET_BYTES;

  /** A slow stream is cut into smaller pieces, so that none of it is held for longer. */
  private static final long PIECE_NANOS = 40_000_000;

  /**
   * Packets are held until the stream's next timestamp. After this long without input they are sent
   * anyway.
   */
  private static final long PAUSE_MILLIS = 500;

  @SuppressWarnings("ArrayRecordComponent") // Its array is handed on, never shared.
  record Piece(byte[] bytes, long streamNanos) {}

  private final boolean stored;
  private final int capacityBytes;
  private final Pacer pacer;
  private final TsFramer framer;
  private final Queue<Piece> pieces = new ArrayDeque<>();
  private final Queue<byte[]> spares = new ArrayDeque<>();
  private final byte[] open = new byte[PIECE_BYTES];
  private int openBytes;
  private long openNanos;
  private int queuedBytes;
  private long addedBytes;
  private boolean ended;
  private boolean comesEarly;

  /** A stream with no clock goes at {@code fallbackRate}, in bits a second. */
  ReadAhead(boolean stored, double fallbackRate) {
    this(stored, fallbackRate, null);
  }

  /** The same, and a multiplex is timed by the clock of the given program. */
  ReadAhead(boolean stored, double fallbackRate, @Nullable ProgramChoice program) {
    this.stored = stored;
    capacityBytes = stored ? STORED_CAPACITY_BYTES : CAPACITY_BYTES;
    pacer = new Pacer(this::collect, fallbackRate);
    framer = new TsFramer(program == null ? pacer : byClockOf(new ProgramFinder(program), pacer));
  }

  private static TsSink byClockOf(ProgramFinder finder, Pacer pacer) {
    return (bytes, offset) -> {
      if (finder.accept(bytes, offset) && finder.found() != null) {
        pacer.prefer(finder.found().pcrPid());
      }
      pacer.accept(bytes, offset);
    };
  }

  /**
   * Says whether the source is known to come ahead of its time, so that its backlog is no delay.
   */
  synchronized void setComesEarly(boolean early) {
    comesEarly = early;
  }

  /** Takes the next bytes of the source, and blocks while the queue is full. */
  synchronized void add(byte[] bytes, int length) throws InterruptedException {
    while (queuedBytes >= capacityBytes) {
      wait();
    }
    addedBytes += length;
    framer.accept(bytes, 0, length);
    notifyAll();
  }

  /**
   * Marks where the source starts again, so that a last packet that was cut short is not joined to
   * the first.
   */
  synchronized void addSeam() {
    framer.finish();
  }

  /** Says that a picture is whole, so that its last packets need not wait for the next one's. */
  synchronized void endPicture() {
    closePiece();
    notifyAll();
  }

  synchronized void end() {
    framer.finish();
    flush();
    ended = true;
    notifyAll();
  }

  /** Waits for the next piece, and returns null after the last. */
  synchronized @Nullable Piece take() throws InterruptedException {
    while (pieces.isEmpty() && !ended) {
      long before = addedBytes;
      wait(PAUSE_MILLIS);
      if (addedBytes == before && !comesEarly) {
        flush();
      }
    }
    Piece piece = pieces.poll();
    if (piece != null) {
      queuedBytes -= piece.bytes().length;
      if (queuedBytes < capacityBytes) {
        notifyAll();
      }
    }
    return piece;
  }

  /**
   * Takes back a piece that has been copied. Its array has waited long enough to reach the old
   * generation, where garbage is costly, so it is used again.
   */
  synchronized void recycle(Piece piece) {
    if (piece.bytes().length == PIECE_BYTES) {
      spares.add(piece.bytes());
    }
  }

  synchronized boolean isEmpty() {
    return pieces.isEmpty();
  }

  /**
   * Tells whether the source seems live. A recording is read so fast that it ends or fills the
   * queue at once.
   */
  synchronized boolean isLive() {
    return !stored && !comesEarly && !ended && queuedBytes < capacityBytes / 2;
  }

  private void flush() {
    pacer.finish();
    closePiece();
  }

  private void collect(byte[] bytes, int offset, long timeNanos) {
    if (timeNanos - openNanos > PIECE_NANOS) {
      closePiece();
    }
    if (openBytes == 0) {
      openNanos = timeNanos;
    }
    System.arraycopy(bytes, offset, open, openBytes, PACKET_BYTES);
    openBytes += PACKET_BYTES;
    if (openBytes == PIECE_BYTES) {
      closePiece();
    }
  }

  private void closePiece() {
    if (openBytes > 0) {
      byte[] spare = openBytes == PIECE_BYTES ? spares.poll() : null;
      byte[] bytes = spare != null ? spare : new byte[openBytes];
      System.arraycopy(open, 0, bytes, 0, openBytes);
      pieces.add(new Piece(bytes, openNanos));
      queuedBytes += openBytes;
      openBytes = 0;
    }
  }
}
