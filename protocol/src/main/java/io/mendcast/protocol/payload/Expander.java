package io.mendcast.protocol.payload;

import static io.mendcast.protocol.payload.CompactFormat.COUNT_MASK;
import static io.mendcast.protocol.payload.CompactFormat.FILLED;
import static io.mendcast.protocol.payload.CompactFormat.FILL_BYTES;
import static io.mendcast.protocol.payload.CompactFormat.HEADER;
import static io.mendcast.protocol.payload.CompactFormat.HEADER_BYTES;
import static io.mendcast.protocol.payload.CompactFormat.KIND_SHIFT;
import static io.mendcast.protocol.payload.CompactFormat.MAX_TS_PACKETS;
import static io.mendcast.protocol.payload.CompactFormat.SAME_NULL;
import static io.mendcast.protocol.payload.CompactFormat.TS_BYTES;

import java.util.Arrays;

/**
 * Turns compact payloads back into TS packets. A payload may have any content: reading stops at the
 * first record that makes no sense.
 */
public final class Expander {
  /** The most that one payload expands to. */
  public static final int MAX_BYTES = MAX_TS_PACKETS * TS_BYTES;

  private static final int NO_CODE = -1;

  /** What {@link #read} returns in place of a position. */
  private static final int CUT_SHORT = -1;

  private static final int SENSELESS = -2;

  private final Predictor predictor = new Predictor();

  /** The start of the record that the last payload ended in, and room for its rest. */
  private final byte[] cutRecord = new byte[2 * TS_BYTES];

  private int cutBytes;
  private int cutCode = NO_CODE;

  /**
   * Writes the TS packets that end in the next payload, and returns the position after them.
   *
   * @param out has room for {@link #MAX_BYTES} from {@code outAt} on
   */
  public int expand(byte[] payload, byte[] out, int outAt) {
    int rest = payload.length == 0 ? 0 : payload[0] & 0xFF;
    if (rest > TS_BYTES || rest >= payload.length) {
      handleGap();
      return outAt;
    }
    int end = outAt + (finishCut(payload, rest, out, outAt) ? TS_BYTES : 0);
    cutCode = NO_CODE;
    predictor.reset();
    int at = 1 + rest;
    while (at < payload.length) {
      int code = payload[at++] & 0xFF;
      for (int left = code & COUNT_MASK; left >= 0; left--) {
        int next =
            end - outAt < MAX_BYTES ? read(code, payload, at, payload.length, out, end) : SENSELESS;
        if (next < 0) {
          if (next == CUT_SHORT) {
            keepCut(code, payload, at);
          }
          return end;
        }
        at = next;
        end += TS_BYTES;
      }
    }
    return end;
  }

  /** Notes that the next payload does not follow the last, so a TS packet cut there is lost. */
  public void handleGap() {
    cutCode = NO_CODE;
  }

  /** Returns whether the last payload ended within a TS packet. */
  public boolean isCut() {
    return cutCode != NO_CODE;
  }

  private void keepCut(int code, byte[] payload, int at) {
    cutCode = code;
    cutBytes = payload.length - at;
    System.arraycopy(payload, at, cutRecord, 0, cutBytes);
  }

  /** The predictor is still as the payload before left it, which is what the record needs. */
  private boolean finishCut(byte[] payload, int rest, byte[] out, int outAt) {
    if (!isCut()) {
      return false;
    }
    System.arraycopy(payload, 1, cutRecord, cutBytes, rest);
    int length = cutBytes + rest;
    return read(cutCode, cutRecord, 0, length, out, outAt) == length;
  }

  /** Writes the TS packet of one record, and returns the position after the record. */
  private int read(int code, byte[] in, int start, int limit, byte[] out, int outAt) {
    int kind = code >>> KIND_SHIFT;
    int at = start;
    if (kind >= SAME_NULL) {
      putHeader(predictor.nullHeader(kind), out, outAt);
      predictor.copyNullBody(out, outAt);
    } else {
      putHeader(kind < HEADER ? predictor.nextHeader(kind) : Predictor.SYNC << 24, out, outAt);
      int from = HEADER_BYTES - CompactFormat.headerBytes(kind);
      at =
          (code & FILLED) == 0
              ? copy(in, at, limit, out, outAt + from, TS_BYTES - from)
              : readFilled(in, at, limit, out, outAt, from);
    }
    if (at >= 0) {
      predictor.learn(Predictor.header(out, outAt), out, outAt);
    }
    return at;
  }

  private static int readFilled(byte[] in, int start, int limit, byte[] out, int outAt, int from) {
    if (limit - start < FILL_BYTES) {
      return CUT_SHORT;
    }
    int runStart = in[start] & 0xFF;
    int runEnd = runStart + (in[start + 1] & 0xFF);
    if (runStart < HEADER_BYTES || runEnd <= runStart + FILL_BYTES || runEnd > TS_BYTES) {
      return SENSELESS;
    }
    Arrays.fill(out, outAt + runStart, outAt + runEnd, in[start + 2]);
    int at = copy(in, start + FILL_BYTES, limit, out, outAt + from, runStart - from);
    return at < 0 ? at : copy(in, at, limit, out, outAt + runEnd, TS_BYTES - runEnd);
  }

  private static int copy(byte[] in, int at, int limit, byte[] out, int outAt, int length) {
    if (limit - at < length) {
      return CUT_SHORT;
    }
    System.arraycopy(in, at, out, outAt, length);
    return at + length;
  }

  private static void putHeader(int header, byte[] out, int at) {
    out[at] = (byte) (header >> 24);
    out[at + 1] = (byte) (header >> 16);
    out[at + 2] = (byte) (header >> 8);
    out[at + 3] = (byte) header;
  }
}
