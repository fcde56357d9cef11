package io.mendcast.codec.mpeg2;

import org.jspecify.annotations.Nullable;

/** What is known of a macroblock without its samples, or what a new one is made of. */
public sealed interface Mpeg2Macroblock {
  /** A vector in half samples. */
  record Vector(int x, int y) {}

  /** One that stands alone, by its mean values from 0 to 255. */
  record Intra(int luma, int blue, int red) implements Mpeg2Macroblock {}

  /** One that is predicted from the I or P frame before it, the one after it, or both. */
  record Predicted(@Nullable Vector forward, @Nullable Vector backward)
      implements Mpeg2Macroblock {}
}
