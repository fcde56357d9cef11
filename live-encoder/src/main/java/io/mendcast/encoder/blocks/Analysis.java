package io.mendcast.encoder.blocks;

import java.util.OptionalInt;

/**
 * What the first stage found for one picture.
 *
 * @param quantiser the one that it chose the blocks for, if that is known
 */
public record Analysis(Blocks blocks, OptionalInt quantiser) {
  /** The last of HEVC's quantisers. */
  public static final int COARSEST = 51;
}
