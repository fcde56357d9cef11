package io.mendcast.runtime.recording;

import io.mendcast.input.ffmpeg.Ffmpeg;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.text.Failure;
import io.mendcast.text.FileNames;
import io.mendcast.transport.socket.SystemClock;
import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Records a stream from behind a bounded queue, so that neither the disk nor ffmpeg holds the
 * stream up. One thread feeds it. A failure is logged at once, and thrown again by the close.
 */
public final class Recorder implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Recorder.class);

  /** Twelve seconds at 20 Mbit/s: longer than ffmpeg takes to start, or a disk to wake. */
  private static final int QUEUE_BYTES = 32 << 20;

  /** What an entry of the queue costs beside its bytes. */
  private static final int ENTRY_BYTES = 64;

  /** At the end, an ffmpeg that takes nothing for this long is given up on. */
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private enum Kind {
    BYTES,
    RESTART,
    END
  }

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Entry(Kind kind, byte[] bytes, long nanos) {}

  private final Ffmpeg ffmpeg;
  private final RecordingJob job;
  private final String name;
  private final BlockingQueue<Entry> queue = new LinkedBlockingQueue<>();
  private final AtomicLong queuedBytes = new AtomicLong();
  private final CountDownLatch closing = new CountDownLatch(1);
  private final CountDownLatch written = new CountDownLatch(1);
  private final Thread worker;
  private long droppedWrites;
  private boolean dropping;
  private boolean ending;
  private volatile @Nullable IOException failure;

  Recorder(Path file, Ffmpeg ffmpeg) throws IOException {
    this.ffmpeg = ffmpeg;
    name = FileNames.shown(file);
    job = new RecordingJob(file, ffmpeg);
    worker = FfmpegRun.startThread(this::work, "recording");
  }

  /** Fails if the name cannot be a recording's, or if ffmpeg is missing. It makes no file. */
  public static void check(Path file) throws IOException {
    Failure.requireWritable("--record", file);
    if (!RecordingName.isOfMp4(file) || (Files.exists(file) && !Files.isRegularFile(file))) {
      throw Failure.usage(
          "--record %s must be a file whose name ends in .mp4".formatted(FileNames.shown(file)));
    }
    try (Ffmpeg ffmpeg = Ffmpeg.forRecording()) {
      ffmpeg.requireInstalled();
    }
  }

  /** Starts to record to a file, or to one with a number in its name if that has content. */
  public static Recorder start(Path file) throws IOException {
    return new Recorder(file, Ffmpeg.forRecording());
  }

  /** Copies the next bytes of the stream, cut anywhere. It never blocks. */
  public void write(byte[] bytes, int offset, int length) {
    write(bytes, offset, length, SystemClock.nowNanos());
  }

  void write(byte[] bytes, int offset, int length, long nowNanos) {
    // Once full, it drops until half the queue is free, which makes one gap and not thousands.
    boolean full =
        !ending && queuedBytes.get() + length > (dropping ? QUEUE_BYTES / 2 : QUEUE_BYTES);
    if (failure != null || written.getCount() == 0) {
      return;
    }
    if (full && !dropping) {
      LOG.warn("the recording {} gets a gap, since the disk or the processor is too slow", name);
    }
    dropping = full;
    if (full) {
      droppedWrites++;
    } else {
      add(new Entry(Kind.BYTES, Arrays.copyOfRange(bytes, offset, offset + length), nowNanos));
    }
  }

  /** Takes the rest of the stream however much it is, unless it is behind already. */
  public void expectEnd() {
    ending = !dropping;
  }

  /** Notes that another stream follows, whose times have nothing to do with those so far. */
  public void restart() {
    if (written.getCount() > 0 && !dropping) {
      add(new Entry(Kind.RESTART, new byte[0], 0));
    }
  }

  /** Tells whether it has come to need a key frame since the last call. */
  public boolean pollKeyFrameWanted() {
    return job.pollKeyFrameWanted();
  }

  /** Returns how many writes were dropped because the queue was full. */
  public long droppedWrites() {
    return droppedWrites;
  }

  /** Returns why the recording has stopped, if it has. */
  public @Nullable IOException failure() {
    return failure;
  }

  /** Writes what waits, and finishes the file. */
  @Override
  public void close() throws IOException {
    closing.countDown();
    add(new Entry(Kind.END, new byte[0], 0));
    try (ffmpeg) {
      long before = Long.MAX_VALUE;
      while (queuedBytes.get() < before) {
        before = queuedBytes.get();
        if (written.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
          worker.join();
          break;
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while finishing " + name);
    }
    if (worker.isAlive()) {
      throw new IOException(
          "the end of the recording " + name + " was not written; check the disk");
    }
    IOException cause = failure;
    if (cause != null) {
      throw new IOException(cause.getMessage(), cause);
    }
  }

  private void add(Entry entry) {
    queuedBytes.addAndGet(ENTRY_BYTES + entry.bytes().length);
    queue.add(entry);
  }

  private void work() {
    try (job) {
      try {
        copy();
      } catch (Mp4File.Signalled e) {
        // Ctrl-C reaches ffmpeg too, which then ends the file well. The close soon follows.
        if (!closing.await(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
          fail(e);
        }
      } finally {
        written.countDown();
        queue.clear();
      }
      job.finish();
    } catch (IOException e) {
      fail(e);
    } catch (InterruptedException | RuntimeException e) {
      String reason = Failure.explain(e).orElse(e.toString());
      fail(new IOException("the recording %s has stopped: %s".formatted(name, reason), e));
    }
  }

  private void copy() throws IOException, InterruptedException {
    for (Entry entry = queue.take(); entry.kind() != Kind.END; entry = queue.take()) {
      if (entry.kind() == Kind.RESTART) {
        job.restart();
      } else {
        job.accept(entry.bytes(), entry.nanos());
      }
      queuedBytes.addAndGet(-(ENTRY_BYTES + entry.bytes().length));
    }
    job.end();
  }

  private void fail(IOException cause) {
    failure = cause;
    if (closing.getCount() > 0) {
      LOG.error("{}", Failure.describe(cause));
    }
  }
}
