package io.mendcast.protocol.engine;

/** How long a Wi-Fi channel is busy with one Ethernet frame. */
public final class Airtime {
  /** What 802.11 adds to an Ethernet frame. */
  private static final int HEADER_BYTES = 38;

  /** From this rate on, frames are OFDM, whose preamble and back-off are shorter. */
  private static final double OFDM_RATE = 6e6;

  private static final long OFDM_NANOS = 122_000;
  private static final long DSSS_NANOS = 552_000;

  /** One stream of 802.11n on 20 MHz, which nearly every station reaches. */
  private static final double UNICAST_RATE = 65e6;

  /** The preamble, the back-off and the acknowledgement. */
  private static final long UNICAST_NANOS = 180_000;

  private Airtime() {}

  /** Returns the time of a multicast frame, which goes once, at the basic rate in bit/s. */
  public static long multicastNanos(int frameBytes, double basicRate) {
    return bitsNanos(frameBytes, basicRate) + (basicRate < OFDM_RATE ? DSSS_NANOS : OFDM_NANOS);
  }

  /** Returns the time of one try at a unicast frame. */
  public static long unicastNanos(int frameBytes) {
    return bitsNanos(frameBytes, UNICAST_RATE) + UNICAST_NANOS;
  }

  private static long bitsNanos(int frameBytes, double rate) {
    return (long) ((frameBytes + HEADER_BYTES) * 8e9 / rate);
  }
}
