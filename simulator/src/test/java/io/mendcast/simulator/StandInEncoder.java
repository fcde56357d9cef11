package io.mendcast.simulator;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.protocol.steering.Guidance;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.SplittableRandom;

/**
 * Follows a sender's guidance as the live encoder does, with frames that have the headers of H.264
 * and no picture.
 */
final class StandInEncoder {
  static final int FRAME_RATE = 30;

  private static final HexFormat HEX = HexFormat.of();
  private static final byte[] TABLES = tables();
  private static final int KEY_FRAME_SPACING = FRAME_RATE / 2;

  /** Baseline, 16 by 16 pixels, one reference, and a frame_num of 4 bits. */
  private static final String PARAMETER_SETS = "000000016742001eda79" + "0000000168ce3880";

  /** The most that the picture needs, in bit/s. */
  double demand = Double.POSITIVE_INFINITY;

  /** The size of each key frame, as from an encoder that caps none. With 0 it follows the rate. */
  int keyFrameBytes;

  /** Whether the tables also come between key frames. */
  boolean repeatsTables;

  int keyFrames;
  private final double ceiling;
  private final long latencyNanos;
  private final SplittableRandom random;
  private long requestsServed = -1;
  private int sinceKey = KEY_FRAME_SPACING;
  private int continuity;

  StandInEncoder(double ceiling, long latencyNanos, SplittableRandom random) {
    this.ceiling = ceiling;
    this.latencyNanos = latencyNanos;
    this.random = random;
  }

  /** Returns the TS packets of the next frame, or none if it drops the picture. */
  byte[] encode(Guidance guidance) {
    if (guidance.rate().backlogNanos() > latencyNanos / 3) {
      return new byte[0];
    }
    boolean key = guidance.keyFrameRequests() > requestsServed && sinceKey >= KEY_FRAME_SPACING;
    double rate = Math.min(demand, Math.min(ceiling, guidance.rate().streamRate()));
    double bytes = rate / Byte.SIZE / FRAME_RATE * (key ? 3 : random.nextDouble(0.7, 1.3));
    int packets =
        (int) Math.max(1, Math.round(Math.max(bytes, key ? keyFrameBytes : 0) / PACKET_BYTES));
    boolean tables = key || (repeatsTables && sinceKey % KEY_FRAME_SPACING == 0);
    ByteBuffer ts = ByteBuffer.allocate((tables ? TABLES.length : 0) + packets * PACKET_BYTES);
    Arrays.fill(ts.array(), (byte) 0xaa);
    if (key) {
      requestsServed = guidance.keyFrameRequests();
      sinceKey = 0;
      keyFrames++;
    }
    ts.put(tables ? TABLES : new byte[0]);
    for (int i = 0, start = ts.position(); i < packets; i++) {
      ts.position(start + i * PACKET_BYTES);
      ts.putInt((i == 0 ? 0x47410010 : 0x47010010) | (continuity++ & 0xf));
      ts.put(i == 0 ? headers(key) : new byte[0]);
    }
    sinceKey++;
    return ts.array();
  }

  private byte[] headers(boolean key) {
    String frameNum = Integer.toBinaryString(16 + sinceKey % 16).substring(1);
    String slice =
        key ? "1" + "0001000" + "1" + frameNum + "100" : "1" + "001101" + frameNum + "00001";
    return HEX.parseHex(
        "000001e00000800000"
            + "0000000109f0"
            + (key ? PARAMETER_SETS + "0000000165" : "0000000141")
            + new BigInteger(slice, 2).toString(16));
  }

  /** Returns a PAT and a PMT that name H.264 on PID 0x100. */
  private static byte[] tables() {
    try {
      byte[] clip =
          Files.readAllBytes(
              Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/h264.ts"));
      return Arrays.copyOfRange(clip, PACKET_BYTES, 3 * PACKET_BYTES);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
