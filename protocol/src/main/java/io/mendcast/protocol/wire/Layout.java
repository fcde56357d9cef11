package io.mendcast.protocol.wire;

import io.mendcast.protocol.message.Hello.Welcome;

/** The numbers that the writers and readers of messages share. */
final class Layout {
  static final int SOURCE = 1;
  static final int PARITY = 2;
  static final int HEARTBEAT = 3;
  static final int REPORT = 4;
  static final int SURVEY = 5;
  static final int SUMMARY = 6;
  static final int HELLO = 7;
  static final int WELCOME = 8;
  static final int KEY_FRAME_REQUEST = 9;
  static final int LINK_REPORT = 10;
  static final int REQUEST = 11;
  static final int OFFER = 12;
  static final int RESEND = 13;
  static final int SUBSCRIBE = 32;
  static final int GRANT = 33;
  static final int PAUSE = 34;
  static final int TRIAL = 35;
  static final int INVITE = 36;
  static final int CHECK_IN = 37;
  static final int RELAY = 38;
  static final int START_REQUEST = 39;
  static final int START_OFFER = 40;

  /** Added to the type of every message to the group in a compact session. */
  static final int COMPACT = 16;

  // A beacon's flags.
  static final int YOUNG = 1;
  static final int ENDED = 2;
  static final int POLLED = 4;
  static final int ROLL_CALL = 8;
  static final int BOUND = 16;
  static final int STAMPED = 32;
  static final int TOP_UPS = 64;
  static final int PROBE = 128;

  // A lack's flags.
  static final int OPEN = 1;
  static final int GAPS = 2;

  /** In the flags that may end a report. */
  static final int ASKS_FOR_KEY_FRAMES = 1;

  static final int CONCEALS = 2;

  // A hello's flags, and a welcome's.
  static final int PROXY = 1;
  static final int LEAVING = 2;
  static final int STOPPING = 4;
  static final int PATH_NEWS = 8;
  static final int CONNECTED = 2;

  // The flags of a hello's news of a path.
  static final int MEASURED = 1;
  static final int ANOTHER_DEAD = 2;

  // An offer's flag.
  static final int ALONE = 1;

  static final int POLL_BYTES = 10;
  static final int THINNED_POLL_BYTES = 16;
  static final int EXPECTED_BYTES = 3;

  /** A proxy's hello is padded by this, so that no answer is longer than its question. */
  static final int PATH_BYTES = Welcome.MAX_DEPTH * Integer.BYTES;

  /** In a list of gaps, this skips so many packets and marks none lost. */
  static final int LONG_GAP = 255;

  /** A burst length travels in 8 bits, in these parts of a packet; 0 means not measured. */
  static final double BURST_UNITS = 8;

  private Layout() {}
}
