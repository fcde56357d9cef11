package io.mendcast.input.capture;

import io.mendcast.input.capture.source.Conversion;
import io.mendcast.input.capture.source.NutReader;
import io.mendcast.input.capture.source.PictureSource;
import io.mendcast.input.ffmpeg.FfmpegRun;
import io.mendcast.transport.socket.SystemClock;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads one run of ffmpeg after another into a queue, until the source is over. */
final class Capture {
  private static final Logger LOG = LoggerFactory.getLogger(Capture.class);

  private static final int MAX_WAITING_SOUND = 16;

  private final PictureSource source;
  private final Conversion conversion;
  private final MomentQueue queue;

  /** A picture that ffmpeg had ready comes sooner than this after the last. */
  private final long promptNanos;

  private final List<Moment.Sound> sound = new ArrayList<>();
  private boolean runHasPicture;
  private long lastPts;
  private long idleSinceNanos;
  private boolean warnedOfFaults;

  Capture(PictureSource source, Conversion conversion, MomentQueue queue) {
    this.source = source;
    this.conversion = conversion;
    this.queue = queue;
    promptNanos = (long) (1e9 / Math.max(25, conversion.format().frameRate()) / 3);
  }

  void readToEnd() throws IOException, InterruptedException {
    while (true) {
      try (FfmpegRun run = source.nextRun(conversion)) {
        if (run == null) {
          return;
        }
        read(run);
      } catch (IOException e) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        source.handleFailure(e);
      }
    }
  }

  private void read(FfmpegRun run) throws IOException, InterruptedException {
    runHasPicture = false;
    sound.clear();
    NutReader nut = new NutReader(run);
    try {
      for (NutReader.Frame frame = nut.next(); frame != null; frame = nut.next()) {
        if (frame.picture()) {
          readPicture(nut, frame);
        } else {
          readSound(nut, frame);
        }
      }
    } catch (EOFException cutShort) {
      throw run.failure();
    }
    if (runHasPicture && !sound.isEmpty()) {
      add(sound.get(sound.size() - 1).pts(), null, SystemClock.nowNanos());
    }
    // MPEG-TS is often cut anywhere, so that ffmpeg's complaints about it are no news.
    if (source.pace() != PictureSource.Pace.RECORDING) {
      return;
    }
    if (!runHasPicture) {
      throw run.failure();
    }
    if (run.log().hasErrors() && !warnedOfFaults) {
      warnedOfFaults = true;
      LOG.warn("ffmpeg found faults in {}: {}", source.name(), run.reason());
    }
  }

  private void readPicture(NutReader nut, NutReader.Frame frame)
      throws IOException, InterruptedException {
    long cameNanos = SystemClock.nowNanos();
    if (frame.size() != conversion.format().bytes()) {
      throw new IOException("ffmpeg wrote a picture of the wrong size for " + source.name());
    }
    ByteBuffer picture = queue.emptyPicture();
    try {
      nut.readInto(picture);
    } catch (IOException e) {
      queue.recycle(picture);
      throw e;
    }
    add(frame.pts(), picture.flip(), cameNanos);
  }

  private void readSound(NutReader nut, NutReader.Frame frame)
      throws IOException, InterruptedException {
    if (sound.size() == MAX_WAITING_SOUND) {
      sound.remove(0);
    }
    sound.add(Moment.Sound.read(nut, frame));
    if (runHasPicture && frame.pts() - lastPts > Timeline.MAX_STEP_TICKS) {
      add(frame.pts(), null, SystemClock.nowNanos());
    }
  }

  private void add(long pts, @Nullable ByteBuffer picture, long cameNanos)
      throws InterruptedException {
    boolean awaited = cameNanos - idleSinceNanos > promptNanos;
    queue.add(
        new Moment(
            pts,
            picture,
            List.copyOf(sound),
            source.takeData(pts),
            !runHasPicture,
            cameNanos,
            awaited));
    sound.clear();
    runHasPicture = true;
    lastPts = pts;
    idleSinceNanos = SystemClock.nowNanos();
  }
}
