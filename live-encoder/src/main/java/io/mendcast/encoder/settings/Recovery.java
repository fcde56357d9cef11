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
  RPS_ACK,
  /** After a loss, it codes as intra all that the damage has reached. */
  INTRA_REFRESH,
  /** Like {@link #RPS_NACK}, and it also refreshes and sharpens what moves. */
  MOVING_REGION,
  /** Like {@link #NONE}, and it also refreshes whatever keeps changing. */
  IPLR;

  /** Tells whether it acts on what receivers report. */
  public boolean usesReports() {
    return this != NONE && this != IPLR;
  }

  /** Tells whether it may predict from an older frame than the last. */
  public boolean selectsReferences() {
    return this == AUTO || this == RPS_NACK || this == RPS_ACK || this == MOVING_REGION;
  }

  /** Tells whether it codes chosen blocks as intra, which only HEVC's encoder allows. */
  public boolean refreshesBlocks() {
    return this == INTRA_REFRESH || this == MOVING_REGION || this == IPLR;
  }

  /** Returns its name on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
