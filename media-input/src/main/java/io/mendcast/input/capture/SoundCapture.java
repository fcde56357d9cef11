package io.mendcast.input.capture;

import com.google.common.collect.EvictingQueue;
import io.mendcast.input.capture.source.Conversion;
import io.mendcast.input.capture.source.NutReader;
import io.mendcast.input.capture.source.SoundSource;
import io.mendcast.input.ffmpeg.FfmpegRun;
import java.io.EOFException;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads a sound device beside the pictures, and opens it again whenever it stops. */
final class SoundCapture {
  private static final Logger LOG = LoggerFactory.getLogger(SoundCapture.class);

  private static final long RETRY_MILLIS = 1000;

  /** Over a second of sound. More waits only while there is no picture at all. */
  private static final int MAX_WAITING = 64;

  private final SoundSource source;
  private final Conversion conversion;
  private final Queue<Moment.Sound> waiting = EvictingQueue.create(MAX_WAITING);
  private boolean lost;

  SoundCapture(SoundSource source, Conversion conversion) {
    this.source = source;
    this.conversion = conversion;
  }

  /** Reads until it is interrupted. */
  void readOn() throws InterruptedException {
    while (true) {
      try (FfmpegRun run = source.nextRun(conversion)) {
        read(run);
      } catch (IOException e) {
        // Ctrl-C ends ffmpeg a moment before it ends the sender, so the warning waits too.
        Thread.sleep(RETRY_MILLIS);
        if (!lost) {
          LOG.warn("{}; the picture goes on with silence until the sound is back", e.getMessage());
        }
        lost = true;
      }
    }
  }

  /** Returns the frames that have come since the last call. Any thread may ask. */
  synchronized List<Moment.Sound> take() {
    List<Moment.Sound> frames = List.copyOf(waiting);
    waiting.clear();
    return frames;
  }

  private void read(FfmpegRun run) throws IOException {
    NutReader nut = new NutReader(run);
    try {
      for (NutReader.Frame frame = nut.next(); frame != null; frame = nut.next()) {
        add(Moment.Sound.read(nut, frame));
        if (lost) {
          LOG.info("{} is back", source.name());
        }
        lost = false;
      }
    } catch (EOFException cutShort) {
      throw run.failure();
    }
    throw run.stopped();
  }

  private synchronized void add(Moment.Sound frame) {
    waiting.add(frame);
  }
}
