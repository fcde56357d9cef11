package io.mendcast.protocol.payload;

import static com.google.common.base.Preconditions.checkArgument;
import static io.mendcast.protocol.payload.CompactFormat.BROKEN_HEADER;
import static io.mendcast.protocol.payload.CompactFormat.COUNT_MASK;
import static io.mendcast.protocol.payload.CompactFormat.FILLED;
import static io.mendcast.protocol.payload.CompactFormat.FILL_BYTES;
import static io.mendcast.protocol.payload.CompactFormat.HEADER;
import static io.mendcast.protocol.payload.CompactFormat.HEADER_BYTES;
import static io.mendcast.protocol.payload.CompactFormat.KIND_SHIFT;
import static io.mendcast.protocol.payload.CompactFormat.MAX_TS_PACKETS;
import static io.mendcast.protocol.payload.CompactFormat.NEXT_NULL;
import static io.mendcast.protocol.payload.CompactFormat.SAME_NULL;
import static io.mendcast.protocol.payload.CompactFormat.TS_BYTES;

import java.util.Arrays;

/**
 * Builds compact payloads. It leaves out only what it has compared with the {@link Predictor} or
 * with the byte before, and trusts no field, so any input comes back exactly.
 */
final class Compactor implements PayloadBuilder {
  private final int fullBytes;
  private final Predictor predictor = new Predictor();

  /** The payload, and beyond it the rest of a record that did not fit. */
  private final byte[] buffer;

  private int length = 1;
  private int tsPackets;

  /** Where the last code is, or 0 if this payload has none yet. */
  private int codeAt;

  Compactor(int fullBytes) {
    checkArgument(fullBytes > 1 + TS_BYTES, "a payload must hold the rest of a cut record");
    this.fullBytes = fullBytes;
    buffer = new byte[fullBytes + TS_BYTES];
  }

  @Override
  public int maxTsPackets() {
    return MAX_TS_PACKETS;
  }

  @Override
  public void add(byte[] bytes, int offset) {
    int header = Predictor.header(bytes, offset);
    int kind = kind(header, bytes, offset);
    if (kind >= SAME_NULL) {
      putCode(kind << KIND_SHIFT);
    } else {
      putRecord(kind, Predictor.isAdapted(header), bytes, offset);
    }
    predictor.learn(header, bytes, offset);
    tsPackets++;
  }

  @Override
  public boolean isFull() {
    return length >= fullBytes || tsPackets == MAX_TS_PACKETS;
  }

  @Override
  public boolean isCut() {
    return length > fullBytes;
  }

  @Override
  public byte[] take() {
    int rest = Math.max(0, length - fullBytes);
    byte[] payload = Arrays.copyOf(buffer, length - rest);
    buffer[0] = (byte) rest;
    System.arraycopy(buffer, fullBytes, buffer, 1, rest);
    length = 1 + rest;
    tsPackets = rest > 0 ? 1 : 0;
    codeAt = 0;
    predictor.reset();
    return payload;
  }

  private int kind(int header, byte[] bytes, int offset) {
    if (!Predictor.isNull(header)) {
      int likely = Predictor.likelyKind(header);
      if (header == predictor.nextHeader(likely)) {
        return likely;
      }
    } else if (predictor.hasNullBody(bytes, offset)) {
      for (int kind = SAME_NULL; kind <= NEXT_NULL; kind++) {
        if (header == predictor.nullHeader(kind)) {
          return kind;
        }
      }
    }
    return bytes[offset] == Predictor.SYNC ? HEADER : BROKEN_HEADER;
  }

  /** Stuffing ends either the adaptation field or the packet. The longer run is left out. */
  private void putRecord(int kind, boolean adapted, byte[] bytes, int offset) {
    int runEnd = TS_BYTES;
    int run = runBefore(runEnd, bytes, offset);
    if (adapted) {
      int fieldEnd = Math.min(TS_BYTES, HEADER_BYTES + 1 + (bytes[offset + HEADER_BYTES] & 0xFF));
      int stuffing = runBefore(fieldEnd, bytes, offset);
      if (stuffing > run) {
        run = stuffing;
        runEnd = fieldEnd;
      }
    }
    boolean filled = run > FILL_BYTES;
    putCode(kind << KIND_SHIFT | (filled ? FILLED : 0));
    int from = offset + HEADER_BYTES - CompactFormat.headerBytes(kind);
    if (filled) {
      buffer[length++] = (byte) (runEnd - run);
      buffer[length++] = (byte) run;
      buffer[length++] = bytes[offset + runEnd - 1];
      put(bytes, from, offset + runEnd - run);
      from = offset + runEnd;
    }
    put(bytes, from, offset + TS_BYTES);
  }

  /** Returns how many equal bytes end at a place in a TS packet. The header is in no run. */
  private static int runBefore(int end, byte[] bytes, int offset) {
    byte value = bytes[offset + end - 1];
    int start = end - 1;
    while (start > HEADER_BYTES && bytes[offset + start - 1] == value) {
      start--;
    }
    return end - start;
  }

  /** Counts one more record under the last code if that is the same, and else begins a new one. */
  private void putCode(int code) {
    int last = buffer[codeAt] & 0xFF;
    if (codeAt > 0 && last >= code && last < code + COUNT_MASK) {
      buffer[codeAt]++;
    } else {
      codeAt = length++;
      buffer[codeAt] = (byte) code;
    }
  }

  private void put(byte[] bytes, int from, int to) {
    System.arraycopy(bytes, from, buffer, length, to - from);
    length += to - from;
  }
}
