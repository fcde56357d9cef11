package io.mendcast.input.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mendcast.text.FileNames;
import io.mendcast.transport.socket.SystemClock;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One run of ffmpeg, as the stream that it writes. If it fails, the stream ends in its reason. */
public final class FfmpegRun extends FilterInputStream {
  private static final Logger LOG = LoggerFactory.getLogger(FfmpegRun.class);
  private static final long NOT_WAITING = Long.MIN_VALUE;
  private static final long WATCH_MILLIS = 250;

  /** The system was short of something, whatever ffmpeg was doing at the time. */
  private static final String SHORTAGE =
      "Resource temporarily unavailable|Cannot allocate memory|Too many open files";

  private final String name;
  private final Process process;
  private final FfmpegLog log;
  private final Thread logReader;
  private volatile long waitingSinceNanos = NOT_WAITING;
  private volatile @Nullable Duration silenceLimit;
  private volatile @Nullable Duration exceededSilence;

  FfmpegRun(String name, Process process, @Nullable String script, FfmpegLog log) {
    super(new BufferedInputStream(process.getInputStream()));
    this.name = name;
    this.process = process;
    this.log = log;
    logReader = startThread(this::readLog, "ffmpeg-log");
    if (script != null) {
      try (OutputStream stdin = stdin()) {
        stdin.write(FileNames.bytes(script));
      } catch (IOException e) {
        LOG.debug("ffmpeg ended before it read its input", e);
      }
    }
  }

  public static Thread startThread(Runnable job, String name) {
    Thread thread = new Thread(job, name);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  public FfmpegLog log() {
    return log;
  }

  public OutputStream stdin() {
    return process.getOutputStream();
  }

  /** Closes standard input. If ffmpeg has already ended, its exit tells why. */
  public void endInput() {
    try {
      stdin().close();
    } catch (IOException e) {
      LOG.debug("ffmpeg ended before its input", e);
    }
  }

  /**
   * Ends the run if a read ever waits this long. ffmpeg's own options for that differ by protocol
   * and by version: up to 4.4, RTSP's {@code -timeout} makes it listen instead of connect.
   */
  public void limitSilence(Duration limit) {
    boolean watched = silenceLimit != null;
    silenceLimit = limit;
    if (!watched) {
      startThread(this::watch, "ffmpeg-watch");
    }
  }

  boolean wouldBlock() throws IOException {
    return in.available() == 0 && process.isAlive();
  }

  /** Waits for the first byte, and tells whether there is one. If not, the run is over. */
  public boolean hasOutput() throws IOException {
    in.mark(1);
    if (timedRead(new byte[1], 0, 1) < 0) {
      awaitExit();
      return false;
    }
    in.reset();
    return true;
  }

  @Override
  public int read() throws IOException {
    byte[] one = new byte[1];
    return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int count = timedRead(bytes, offset, length);
    if (count < 0 && awaitExit() != 0) {
      throw failure();
    }
    return count;
  }

  /** Waits for the end of a run that writes only files. Unlike a read, it heeds an interrupt. */
  public boolean endsWithin(Duration limit) throws InterruptedIOException {
    try {
      return process.waitFor(limit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while ffmpeg ran");
    }
  }

  /** Returns why a run that is over failed, if it did. */
  public Optional<String> complaint() throws InterruptedIOException {
    return awaitExit() == 0 ? Optional.empty() : Optional.of(reason());
  }

  /**
   * Tells whether a run that is over was asked to end, as Ctrl-C asks all of a terminal's programs.
   */
  public boolean wasSignalled() throws InterruptedIOException {
    int exit = awaitExit();
    return exit == 255 || exit == 128 + 2 || exit == 128 + 15;
  }

  /** Tells whether a run that is over failed on its own account, and not on its source's. */
  public boolean brokeDown() throws InterruptedIOException {
    int exit = awaitExit();
    boolean killed = exit > 128 && exit < 160 && !log.hasErrors() && exceededSilence == null;
    return killed || log.has(SHORTAGE) || (exit != 0 && !log.has("\\[info] ffmpeg version"));
  }

  /** Returns why a run that is over gave no more. */
  public String reason() throws InterruptedIOException {
    int exit = awaitExit();
    Duration silence = exceededSilence;
    if (silence != null) {
      return "nothing came for " + silence.toSeconds() + " s" + lastErrors();
    }
    if (!log.reason().isEmpty()) {
      return log.reason();
    }
    return exit == 0 ? "it ended without data" : "ffmpeg ended with code " + exit;
  }

  /** Returns the failure of a run that is over, although its source has no end. */
  public IOException stopped() throws InterruptedIOException {
    awaitExit();
    return new IOException(name + " has stopped" + lastErrors());
  }

  /** Returns the errors that it has logged as the end of a sentence, or nothing. */
  public String lastErrors() {
    return log.hasErrors() ? " (ffmpeg says: " + log.reason() + ")" : "";
  }

  public IOException failure() throws InterruptedIOException {
    return brokeDown()
        ? new TryAgainException("ffmpeg broke down on " + name + ": " + reason())
        : new IOException("ffmpeg cannot read " + name + ": " + reason());
  }

  @Override
  public void close() {
    process.destroyForcibly();
  }

  private int timedRead(byte[] bytes, int offset, int length) throws IOException {
    waitingSinceNanos = SystemClock.nowNanos();
    try {
      return in.read(bytes, offset, length);
    } finally {
      waitingSinceNanos = NOT_WAITING;
    }
  }

  private int awaitExit() throws InterruptedIOException {
    try {
      logReader.join();
      return process.waitFor();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  private void watch() {
    try {
      while (!process.waitFor(WATCH_MILLIS, TimeUnit.MILLISECONDS)) {
        Duration limit = requireNonNull(silenceLimit);
        long since = waitingSinceNanos;
        if (since != NOT_WAITING && SystemClock.nowNanos() - since > limit.toNanos()) {
          exceededSilence = limit;
          // Unlike the process's own method, this leaves its streams open for the reader.
          process.toHandle().destroyForcibly();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void readLog() {
    try (BufferedReader lines = process.errorReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        log.add(line);
      }
    } catch (IOException e) {
      LOG.debug("ffmpeg's log was cut short", e);
    }
  }
}
