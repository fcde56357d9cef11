package io.mendcast.sender.settings;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.codec.ts.Content;

/**
 * What the loss of a packet costs, in frames, for carrying something other than pictures.
 *
 * @param audio above a B frame's weight, so that sound outlasts those
 * @param tables the PAT and PMTs; low, since they repeat many times a second
 * @param parameterSets on top of the frame that carries them
 * @param splice SCTE-35, which may come only once
 */
public record Weights(double audio, double tables, double parameterSets, double splice) {
  /** The weights in effect unless others are set. */
  public static final Weights DEFAULT = new Weights(8, 0.25, 4, 30);

  /** Checks the ranges. */
  public Weights {
    check("audio-weight", audio);
    check("table-weight", tables);
    check("parameter-set-weight", parameterSets);
    check("scte35-weight", splice);
  }

  private static void check(String name, double frames) {
    checkArgument(frames >= 0, "%s cannot be negative; give 0 or more", name);
    checkArgument(Double.isFinite(frames), "%s must be finite", name);
  }

  /** Video counts through its frames; what cannot be parsed counts as one frame a packet. */
  public double of(Content content) {
    return switch (content) {
      case VIDEO, PADDING -> 0;
      case PARAMETER_SETS -> parameterSets;
      case AUDIO -> audio;
      case TABLE -> tables;
      case SPLICE -> splice;
      case OTHER -> 0.1;
      case UNKNOWN -> 1;
    };
  }
}
