package io.mendcast.web;

import java.util.List;

/**
 * A run of whole TS packets: a frame, and what was multiplexed among it. Nobody changes its bytes.
 *
 * @param ticks the frame's decoding time at 90 kHz
 * @param tables the program tables that were in force at its start
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Piece(Kind kind, long ticks, List<byte[]> tables, byte[] bytes) {
  static final long TICKS_A_SECOND = 90_000;

  /** Timestamps have 33 bits, and wrap. */
  static final long TICKS_MASK = (1L << 33) - 1;

  /** What a piece begins with. */
  enum Kind {
    /** A decoder can begin here. */
    KEY_FRAME,
    /** Any other frame, or sound while the picture stands still. */
    FRAME,
    /** More of a long frame, or what came before the first. Its time means nothing. */
    REST
  }
}
