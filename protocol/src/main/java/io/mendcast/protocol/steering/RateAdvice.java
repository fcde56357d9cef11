package io.mendcast.protocol.steering;

/**
 * How much the link takes. A rate is infinite while nothing shows a limit.
 *
 * @param streamRate what is left for the stream after headers and repair, in bit/s of TS packets
 * @param linkRate of the narrowest link, in bit/s; it says how long a large frame takes to pass
 * @param backlogNanos how long a packet that is made now would wait, in the sender and on the link
 */
public record RateAdvice(double streamRate, double linkRate, long backlogNanos) {
  /** No limit is known. */
  public static final RateAdvice UNLIMITED =
      new RateAdvice(Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY, 0);
}
