package io.mendcast.sender.budget;

import io.mendcast.protocol.engine.Airtime;

/**
 * How long the way to the receivers is busy with an Ethernet frame. That time is the one currency
 * of repair. Rates are in bit/s, and infinite if no limit is known.
 *
 * @param rate of the narrowest link that all frames pass alike
 * @param radio whether they then share a Wi-Fi channel, on which unicast is fast
 * @param multicastRate of multicast on that channel
 * @param multicasting whether the stream goes to the group
 * @param copies how many receivers get the stream by unicast
 */
public record LinkCosts(
    double rate, boolean radio, double multicastRate, boolean multicasting, int copies) {
  /** The sender takes at most this share of a channel. The rest is for reports and for others. */
  public static final double USABLE_AIR = 0.85;

  /** Returns those of a wire with no copies. */
  public static LinkCosts ofWire(double rate) {
    return new LinkCosts(rate, false, Double.POSITIVE_INFINITY, true, 0);
  }

  /** Returns the time of a frame for everyone: to the group, and in each copy. */
  public double groupNanos(int frameBytes) {
    int multicasts = multicasting ? 1 : 0;
    return nanos(frameBytes, multicasts, copies);
  }

  /** Returns the time of a frame for one receiver. */
  public double unicastNanos(int frameBytes) {
    return nanos(frameBytes, 0, 1);
  }

  /** Returns the time of a frame that goes to the group alone. */
  public double multicastNanos(int frameBytes) {
    return nanos(frameBytes, 1, 0);
  }

  /** Returns what a resend to one receiver costs, in frames for everyone. */
  public double resendCost(int frameBytes) {
    double group = groupNanos(frameBytes);
    return group > 0 ? unicastNanos(frameBytes) / group : 1.0 / (1 + copies);
  }

  private double nanos(int frameBytes, int multicasts, int unicasts) {
    double bitNanos = frameBytes * 8e9;
    double air =
        multicasts * bitNanos / multicastRate
            + (double) (unicasts * Airtime.unicastNanos(frameBytes));
    return Math.max((multicasts + unicasts) * bitNanos / rate, radio ? air / USABLE_AIR : 0);
  }
}
