package io.mendcast.protocol.payload;

import static io.mendcast.protocol.payload.TsSamples.TS;

import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** A stream as compact payloads, with the TS packets that have a part in each. */
final class RoundTrip {
  final List<byte[]> payloads = new ArrayList<>();
  private final List<int[]> ranges = new ArrayList<>();
  private final List<byte[]> stream;

  /** {@code pausesAfter} tells after which TS packets a payload leaves although it is not full. */
  RoundTrip(List<byte[]> stream, int payloadBytes, IntPredicate pausesAfter) {
    this.stream = stream;
    PayloadBuilder builder = PayloadBuilder.compact(payloadBytes);
    int first = 0;
    for (int i = 0; i < stream.size(); i++) {
      byte[] shifted = new byte[3 + TS];
      System.arraycopy(stream.get(i), 0, shifted, 3, TS);
      builder.add(shifted, 3);
      boolean pause = i == stream.size() - 1 || pausesAfter.test(i);
      while (first <= i && (builder.isFull() || pause)) {
        ranges.add(new int[] {first, i + 1});
        first = builder.isCut() ? i : i + 1;
        payloads.add(builder.take());
      }
    }
  }

  int bytes() {
    return payloads.stream().mapToInt(payload -> payload.length).sum();
  }

  /**
   * Throws unless all TS packets come back exactly, but for those with a part in a lost payload.
   */
  void check(IntPredicate isLost) {
    Expander expander = new Expander();
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    byte[] out = new byte[5 + Expander.MAX_BYTES];
    boolean[] lost = new boolean[stream.size()];
    for (int i = 0; i < payloads.size(); i++) {
      if (isLost.test(i)) {
        expander.handleGap();
        Arrays.fill(lost, ranges.get(i)[0], ranges.get(i)[1], true);
      } else {
        output.write(out, 5, expander.expand(payloads.get(i), out, 5) - 5);
      }
    }
    ByteArrayOutputStream expected = new ByteArrayOutputStream();
    for (int i = 0; i < stream.size(); i++) {
      expected.write(stream.get(i), 0, lost[i] ? 0 : TS);
    }
    int mismatch = Arrays.mismatch(output.toByteArray(), expected.toByteArray());
    if (mismatch >= 0) {
      throw new AssertionError("the output differs at byte " + mismatch);
    }
  }
}
