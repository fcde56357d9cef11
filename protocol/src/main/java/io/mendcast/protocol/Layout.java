package io.mendcast.protocol;

/** The numbers that {@link MessageWriter} and {@link MessageReader} share. */
final class Layout {
  static final int SOURCE = 1;
  static final int PARITY = 2;
  static final int HEARTBEAT = 3;
  static final int REPORT = 4;

  static final int YOUNG = 1;
  static final int ENDED = 2;
  static final int POLLED = 4;

  static final int POLL_BYTES = 10;
  static final int SPREAD_UNIT_MICROS = 100;

  /** A share travels in 16 bits, as so many parts of this. */
  static final double SHARE_UNITS = 0xffff;

  /** A burst length travels in 8 bits, in these parts of a packet; 0 means not measured. */
  static final double BURST_UNITS = 8;

  private Layout() {}
}
