package io.mendcast.protocol.payload;

import static io.mendcast.protocol.payload.CompactFormat.TS_BYTES;

import java.util.Arrays;

/** Builds payloads of TS packets as they are. */
final class WholePackets implements PayloadBuilder {
  private final byte[] payload;
  private int length;

  WholePackets(int tsPackets) {
    payload = new byte[tsPackets * TS_BYTES];
  }

  @Override
  public int maxTsPackets() {
    return payload.length / TS_BYTES;
  }

  @Override
  public void add(byte[] bytes, int offset) {
    System.arraycopy(bytes, offset, payload, length, TS_BYTES);
    length += TS_BYTES;
  }

  @Override
  public boolean isFull() {
    return length == payload.length;
  }

  @Override
  public boolean isCut() {
    return false;
  }

  @Override
  public byte[] take() {
    byte[] taken = Arrays.copyOf(payload, length);
    length = 0;
    return taken;
  }
}
