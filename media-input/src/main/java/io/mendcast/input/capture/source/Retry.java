package io.mendcast.input.capture.source;

import io.mendcast.input.ffmpeg.Ffmpeg;
import java.io.IOException;

/** The pause between a run of ffmpeg that has failed and the next. */
final class Retry {
  private static final long WAIT_MILLIS = 1000;

  private Retry() {}

  /** Waits before it warns, since Ctrl-C ends ffmpeg a moment before it ends the sender. */
  static void after(IOException cause, Ffmpeg ffmpeg) throws InterruptedException {
    Thread.sleep(WAIT_MILLIS);
    ffmpeg.warnOnce(cause.getMessage() + "; trying again");
  }
}
