package io.mendcast.protocol.payload;

import static io.mendcast.protocol.payload.TsSamples.TS;

import io.mendcast.testkit.Fuzz;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Takes each input both as a stream to compact, and as payloads to expand. */
@Slow
public class CompactionFuzzTest {
  @Test
  void anyStreamComesBackExactlyAndNoPayloadHarmsTheExpander() throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    for (int seed = 0; seed < 16; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      List<byte[]> stream = TsSamples.stream(random, 4 + 4 * seed);
      seeds.add(seed(random.nextInt(256), stream));
      seeds.add(seed(seed, new RoundTrip(stream, payloadBytes(seed), i -> false).payloads));
    }
    Fuzz.run(CompactionFuzzTest.class, seeds);
  }

  /** The first bytes set the payloads' length, the pauses and the losses. */
  public static void fuzzerTestOneInput(byte[] data) {
    if (data.length < 3) {
      return;
    }
    int payloadBytes = payloadBytes(data[0] & 0xFF);
    List<byte[]> stream = pieces(data, TS).stream().map(each -> Arrays.copyOf(each, TS)).toList();
    RoundTrip trip = new RoundTrip(stream, payloadBytes, i -> (data[1] >> i % 8 & 1) != 0);
    trip.check(i -> false);
    trip.check(i -> (data[2] >> i % 8 & 1) != 0);
    expandAll(pieces(data, payloadBytes));
    expandAll(pieces(data, 1 + (data[1] & 0xFF)));
  }

  /** The array has just the promised room, so writing past the limit throws. */
  static void expandAll(List<byte[]> payloads) {
    Expander expander = new Expander();
    byte[] out = new byte[Expander.MAX_BYTES];
    for (byte[] payload : payloads) {
      int length = expander.expand(payload, out, 0);
      if (length % TS != 0 || length < 0 || length > out.length) {
        throw new AssertionError("expanded to " + length + " bytes");
      }
    }
  }

  private static int payloadBytes(int choice) {
    return 190 + choice * 19 / 4;
  }

  private static List<byte[]> pieces(byte[] data, int length) {
    List<byte[]> pieces = new ArrayList<>();
    for (int at = 3; at < data.length; at += length) {
      pieces.add(Arrays.copyOfRange(data, at, Math.min(data.length, at + length)));
    }
    return pieces;
  }

  private static byte[] seed(int lengthChoice, List<byte[]> pieces) {
    ByteArrayOutputStream seed = new ByteArrayOutputStream();
    seed.writeBytes(new byte[] {(byte) lengthChoice, 0, 4});
    pieces.forEach(seed::writeBytes);
    return seed.toByteArray();
  }
}
