package io.mendcast.input.capture.child;

import java.io.IOException;
import java.time.Duration;
import java.util.List;

/**
 * How an encoder behaves. That differs with ffmpeg's version and with the driver, so it is found by
 * a trial on grey pictures.
 *
 * @param framesHeld how many further pictures it needs before it gives one back
 * @param takesRequests whether it makes a key frame when it is asked for one
 */
record EncoderTraits(int framesHeld, boolean takesRequests) {
  /** A driver may take seconds to open, and so may ffmpeg on a busy host. */
  static final Duration PATIENCE_AT_START = Duration.ofSeconds(15);

  /** A picture that has not come back by then waits for another. */
  private static final Duration PATIENCE = Duration.ofMillis(250);

  /** More than the 17 of Media Foundation's own encoder. */
  private static final int MAX_HELD = 32;

  /** Tries a process that has just started. It fails with the reason if that does not encode. */
  static EncoderTraits of(EncoderProcess process) throws IOException, InterruptedException {
    while (!process.hasCoded()) {
      if (process.hasRoom() && process.held() <= MAX_HELD) {
        process.giveGrey(false);
      }
      awaitHeld(process, process.held() - 1);
    }
    awaitHeld(process, 0);
    int framesHeld = process.held();
    // The first picture may merely have been slow.
    process.giveGrey(false);
    awaitHeld(process, 0);
    framesHeld = Math.min(framesHeld, process.held());

    process.take();
    int before = process.held();
    process.giveGrey(true);
    boolean takesRequests = false;
    // A driver may act on the request a picture late.
    for (int back = 0; back <= before + 1 && !takesRequests; ) {
      awaitHeld(process, framesHeld);
      List<EncoderProcess.Coded> taken = process.take();
      back += taken.size();
      takesRequests = taken.stream().anyMatch(coded -> coded.picture().isKey());
      if (!takesRequests && process.hasRoom()) {
        process.giveGrey(false);
      }
    }
    return new EncoderTraits(Math.min(framesHeld, process.held()), takesRequests);
  }

  private static void awaitHeld(EncoderProcess process, int most)
      throws IOException, InterruptedException {
    process.awaitHeld(most, PATIENCE);
    String reason = process.endReason();
    if (reason != null) {
      throw new IOException(reason);
    }
    if (process.silence().compareTo(PATIENCE_AT_START) > 0) {
      throw new IOException("it gave no picture for " + PATIENCE_AT_START.toSeconds() + " s");
    }
  }
}
