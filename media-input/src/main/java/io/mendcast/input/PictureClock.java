package io.mendcast.input;

/**
 * Gives times to pictures that come without any. They are a frame apart: as long as the stream
 * says, or else as long as its source takes to give them.
 */
final class PictureClock {
  /** For a recording that states no rate. It is also the default of a Raspberry Pi's camera. */
  private static final double USUAL_FRAME_SECONDS = 1.0 / 30;

  /** A stated rate beyond these is a clock's, such as 90 kHz, and not the pictures'. */
  private static final double MIN_FRAME_SECONDS = 1.0 / 240, MAX_FRAME_SECONDS = 2;

  /** A source is live if its reader waits for most of a spell of this length. */
  private static final double SPELL_SECONDS = 0.25;

  /** A picture that is later than this follows a pause, which says nothing of the rate. */
  private static final double PAUSE_SECONDS = 0.5;

  /**
   * The shares of a picture's lateness that correct its time, and the rate. They settle within 30
   * pictures without swinging, and pass on a quarter of the jitter.
   */
  private static final double TIME_GAIN = 1.0 / 4, RATE_GAIN = 1.0 / 64;

  private double frameSeconds = USUAL_FRAME_SECONDS;
  private double lastSeconds;
  private double lastFrames;

  /** What to add to the time at which a picture comes, to get its time in the stream. */
  private double shiftSeconds;

  private double spellStartSeconds;
  private double waitedSeconds;
  private boolean live;

  /** Notes that the reader has waited for the source. */
  void handleWait(double seconds) {
    waitedSeconds += seconds;
  }

  /**
   * Returns the time of the next picture, in seconds from the first.
   *
   * @param frames how long the picture lasts
   * @param statedSeconds the length of a frame by the stream, or 0
   */
  double next(double frames, double statedSeconds, double nowSeconds) {
    boolean stated = statedSeconds >= MIN_FRAME_SECONDS && statedSeconds <= MAX_FRAME_SECONDS;
    frameSeconds = stated ? statedSeconds : frameSeconds;
    double step = lastFrames * frameSeconds;
    if (lastFrames == 0) {
      shiftSeconds = -nowSeconds;
      spellStartSeconds = nowSeconds;
      waitedSeconds = 0;
    } else if (becomesLive(nowSeconds) && !stated) {
      // What had piled up before the reader began has come faster than its rate.
      shiftSeconds = lastSeconds + step - nowSeconds;
    }
    double late = nowSeconds + shiftSeconds - lastSeconds - step;
    if (stated || !live || late > PAUSE_SECONDS) {
      // A camera that leaves pictures out goes on at a later frame. One that is merely late does
      // not.
      step += late > 2 * frameSeconds ? Math.floor(late / frameSeconds) * frameSeconds : 0;
    } else {
      step = Math.max(step / 2, step + TIME_GAIN * late);
      frameSeconds = Math.max(MIN_FRAME_SECONDS, frameSeconds + RATE_GAIN * late);
    }
    lastFrames = frames;
    lastSeconds += step;
    return lastSeconds;
  }

  /** Returns the length of a frame, as it is now. */
  double frameSeconds() {
    return frameSeconds;
  }

  private boolean becomesLive(double nowSeconds) {
    double spellSeconds = nowSeconds - spellStartSeconds;
    if (spellSeconds < SPELL_SECONDS) {
      return false;
    }
    boolean wasLive = live;
    live = waitedSeconds > spellSeconds / 2;
    spellStartSeconds = nowSeconds;
    waitedSeconds = 0;
    return live && !wasLive;
  }
}
