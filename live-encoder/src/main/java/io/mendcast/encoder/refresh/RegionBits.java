package io.mendcast.encoder.refresh;

import static io.mendcast.encoder.blocks.Grid.CELL;

import io.mendcast.encoder.blocks.Analysis;
import io.mendcast.encoder.blocks.Area;
import io.mendcast.encoder.settings.PictureFormat;
import java.nio.ByteBuffer;

/**
 * Gives an intra-coded region its bits, and finds the quantiser for them (Maung, 3.3.4). The thesis
 * refines the bits, and models an intra frame, as HEVC's reference software does, whose constants
 * these are. The rest of the frame keeps its bits for each pixel, and so its quantiser.
 */
final class RegionBits {
  /** The weights by which the model learns from a frame (equations 10 and 11). */
  private static final double ALPHA_STEP = 0.1, BETA_STEP = 0.05;

  /** One frame corrects ln λ as if it had erred by at most this, since its bits are an estimate. */
  private static final double MAX_ERROR = 1;

  private final PictureFormat format;

  /** λ is alpha times the power beta of the bits for each unit of detail (equation 7). */
  private double alpha = 6.7542 / 256, beta = -1.786;

  private int pixels;
  private double detail;
  private double otherBits;
  private double logLambda;

  RegionBits(PictureFormat format) {
    this.format = format;
  }

  /** Takes the region of the next frame. */
  void begin(Area region, ByteBuffer picture) {
    long cost = 0;
    pixels = 0;
    for (int y = 0; y + CELL <= format.height(); y += CELL) {
      for (int x = 0; x + CELL <= format.width(); x += CELL) {
        if (region.touches(x, y, 1)) {
          cost += cost(picture, x, y);
          pixels += CELL * CELL;
        }
      }
    }
    detail = (cost + 1.0) / Math.max(1, pixels);
  }

  /** Returns the region's quantiser in a frame that the rate gives so many bits. */
  int quantiser(double frameBits) {
    double bitsPerPixel = frameBits / format.width() / format.height(); // equation 17
    otherBits = frameBits - bitsPerPixel * pixels;
    double refined =
        (bitsPerPixel < 1 / 40.0 ? 0.25 : 0.3) * Math.pow(4 * detail / bitsPerPixel, 0.5582);
    logLambda = Math.log(alpha) + beta * logBits(refined * bitsPerPixel);
    double quantiser = Math.rint(4.2005 * logLambda + 13.7122); // equation 8
    return (int) Math.max(0, Math.min(Analysis.COARSEST, quantiser));
  }

  /** Learns from the frame. x265 tells only its size, so the rest counts as on its target. */
  void handleCoded(int frameBytes) {
    double bits = frameBytes * Byte.SIZE - otherBits;
    if (bits > 0 && pixels > 0) {
      double logBits = logBits(bits / pixels);
      double error = limited(logLambda - Math.log(alpha) - beta * logBits, -MAX_ERROR, MAX_ERROR);
      alpha = limited(alpha + ALPHA_STEP * error * alpha, 0.05 / 256, 500.0 / 256);
      beta = limited(beta + BETA_STEP * error * logBits, -3, -0.1);
    }
  }

  private double logBits(double bitsPerPixel) {
    return Math.log(bitsPerPixel / Math.pow(detail, 1.2517));
  }

  /** Returns a quarter of the sum of a cell's Hadamard transform, without its mean. */
  private int cost(ByteBuffer picture, int x, int y) {
    int[] values = new int[CELL * CELL];
    for (int at = 0; at < values.length; at++) {
      values[at] = picture.get((y + at / CELL) * format.width() + x + at % CELL) & 0xFF;
    }
    for (int step = 1; step < values.length; step *= 2) {
      for (int at = 0; at < values.length; at++) {
        if ((at & step) == 0) {
          int other = values[at + step];
          values[at + step] = values[at] - other;
          values[at] += other;
        }
      }
    }
    int sum = 0;
    for (int at = 1; at < values.length; at++) {
      sum += Math.abs(values[at]);
    }
    return (sum + 2) / 4;
  }

  private static double limited(double value, double least, double most) {
    return Math.max(least, Math.min(most, value));
  }
}
