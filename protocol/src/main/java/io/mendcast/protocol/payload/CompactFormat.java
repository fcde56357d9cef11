package io.mendcast.protocol.payload;

/**
 * The numbers of the compact payload, which docs/reference/wire-format.md lays out. Each TS packet
 * becomes a record, and a code byte says how to read the records that follow it.
 */
final class CompactFormat {
  static final int TS_BYTES = 188;
  static final int HEADER_BYTES = 4;

  /**
   * The most TS packets that have a part in one payload. More would carry long runs of null packets
   * in fewer datagrams, but a receiver puts out each datagram's TS packets in one burst.
   */
  static final int MAX_TS_PACKETS = 56;

  /** A code's top three bits are the kind of its records. */
  static final int KIND_SHIFT = 5;

  /** In the kinds below 4 the header is predicted, and has the unit start flag if this is set. */
  static final int STARTS_UNIT = 1;

  /** Likewise, it has an adaptation field before the payload. */
  static final int ADAPTED = 2;

  /** The record has the header, but for its sync byte. */
  static final int HEADER = 4;

  /** The record has all of the header, since the sync byte is wrong. */
  static final int BROKEN_HEADER = 5;

  /** The last null packet again. The record is empty. */
  static final int SAME_NULL = 6;

  /** The last null packet with the next continuity counter. The record is empty. */
  static final int NEXT_NULL = 7;

  /** A code's flag: each record leaves out a run of equal bytes. */
  static final int FILLED = 0x10;

  /** The run's start, length and value. */
  static final int FILL_BYTES = 3;

  /** A code's low bits are the number of its records, less one. */
  static final int COUNT_MASK = 0x0F;

  private CompactFormat() {}

  /** Returns how many bytes of the header a record of some kind has. They are the last ones. */
  static int headerBytes(int kind) {
    return switch (kind) {
      case HEADER -> HEADER_BYTES - 1;
      case BROKEN_HEADER -> HEADER_BYTES;
      default -> 0;
    };
  }
}
