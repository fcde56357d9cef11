package io.mendcast.encoder.settings;

import java.util.Locale;

/** How an encoder ends the damage that repair has left. */
public enum Recovery {
  /** By an older reference or a key frame, when that is worth its bytes. */
  AUTO,
  /** Not at all: a key frame comes every second. */
  NONE,
  /** By a key frame for every loss. */
  KEYFRAME,
  /** After a loss, it predicts from the last frame that everyone has. */
  RPS_NACK,
  /** It only ever predicts from frames that are known to have arrived. */
  RPS_ACK;

  /** Returns its name on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
