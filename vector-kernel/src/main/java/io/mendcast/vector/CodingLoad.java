package io.mendcast.vector;

/**
 * Tells when the plain loop has so much to do that the vector loop is worth its price: about half a
 * second of loading and compiling, and 10 MB. It is a leaky bucket of products, so a slow stream
 * never gets there, however long it runs.
 */
final class CodingLoad {
  /** What leaks away each second: about 2% of a core in the plain loop. */
  static final long LIGHT_PRODUCTS_PER_SECOND = 50_000_000;

  /** About 0.2 s of the plain loop. More spares short runs the price, and delays the gain. */
  static final long HEAVY_PRODUCTS = 500_000_000;

  private double products;
  private long lastNanos;

  CodingLoad(long nowNanos) {
    lastNanos = nowNanos;
  }

  /** Counts work, and returns true if the load is heavy. The count then starts again. */
  synchronized boolean add(long moreProducts, long nowNanos) {
    double seconds = (double) Math.max(0, nowNanos - lastNanos) / 1e9;
    lastNanos = nowNanos;
    products = Math.max(0, products - seconds * LIGHT_PRODUCTS_PER_SECOND) + (double) moreProducts;
    boolean heavy = products >= HEAVY_PRODUCTS;
    if (heavy) {
      products = 0;
    }
    return heavy;
  }
}
