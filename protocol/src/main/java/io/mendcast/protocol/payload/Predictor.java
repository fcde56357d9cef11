package io.mendcast.protocol.payload;

import static io.mendcast.protocol.payload.CompactFormat.ADAPTED;
import static io.mendcast.protocol.payload.CompactFormat.HEADER_BYTES;
import static io.mendcast.protocol.payload.CompactFormat.NEXT_NULL;
import static io.mendcast.protocol.payload.CompactFormat.STARTS_UNIT;
import static io.mendcast.protocol.payload.CompactFormat.TS_BYTES;

import java.util.Arrays;
import java.util.HexFormat;

/**
 * What the TS packets so far in one payload predict of the next. Both ends keep one, in step. A
 * header is its four bytes as an int (ISO/IEC 13818-1, 2.4.3.2).
 */
final class Predictor {
  static final int SYNC = 0x47;

  private static final int UNIT_START = 0x0040_0000;
  private static final int PID = 0x001F_FF00;
  private static final int ADAPTATION = 0x20;
  private static final int PAYLOAD = 0x10;
  private static final int COUNTER = 0x0F;
  private static final int USUAL_NULL_HEADER = SYNC << 24 | PID | PAYLOAD;
  private static final byte[] STUFFING = HexFormat.of().parseHex("ff".repeat(TS_BYTES));

  /** The last null packet. Only its bytes after the header count. */
  private final byte[] nullPacket = new byte[TS_BYTES];

  private int nullHeader;
  private int lastHeader;

  Predictor() {
    reset();
  }

  static int header(byte[] bytes, int at) {
    return bytes[at] << 24
        | (bytes[at + 1] & 0xFF) << 16
        | (bytes[at + 2] & 0xFF) << 8
        | (bytes[at + 3] & 0xFF);
  }

  static boolean isNull(int header) {
    return (header & PID) == PID;
  }

  static boolean isAdapted(int header) {
    return (header & ADAPTATION) != 0;
  }

  /** Returns the only kind of record that might predict a header other than a null packet's. */
  static int likelyKind(int header) {
    return ((header & UNIT_START) != 0 ? STARTS_UNIT : 0) | (isAdapted(header) ? ADAPTED : 0);
  }

  /** Forgets all, so that each payload can be read without those before it. */
  void reset() {
    lastHeader = SYNC << 24;
    nullHeader = USUAL_NULL_HEADER;
    System.arraycopy(STUFFING, 0, nullPacket, 0, TS_BYTES);
  }

  /** Returns the header for a kind of record below 4. */
  int nextHeader(int kind) {
    return (count(lastHeader) & ~(UNIT_START | ADAPTATION))
        | PAYLOAD
        | ((kind & STARTS_UNIT) != 0 ? UNIT_START : 0)
        | ((kind & ADAPTED) != 0 ? ADAPTATION : 0);
  }

  /** Returns the header for either kind of repeated null packet. */
  int nullHeader(int kind) {
    return kind == NEXT_NULL ? count(nullHeader) : nullHeader;
  }

  boolean hasNullBody(byte[] bytes, int at) {
    return Arrays.equals(
        nullPacket, HEADER_BYTES, TS_BYTES, bytes, at + HEADER_BYTES, at + TS_BYTES);
  }

  void copyNullBody(byte[] bytes, int at) {
    System.arraycopy(nullPacket, HEADER_BYTES, bytes, at + HEADER_BYTES, TS_BYTES - HEADER_BYTES);
  }

  /** Takes each TS packet in turn. Null packets are kept apart, since they come between others. */
  void learn(int header, byte[] bytes, int at) {
    if (isNull(header)) {
      nullHeader = header;
      System.arraycopy(bytes, at, nullPacket, 0, TS_BYTES);
    } else {
      lastHeader = header;
    }
  }

  private static int count(int header) {
    return (header & ~COUNTER) | ((header + 1) & COUNTER);
  }
}
