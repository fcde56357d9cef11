package io.mendcast.protocol.payload;

import static io.mendcast.protocol.payload.TsSamples.TS;
import static io.mendcast.protocol.payload.TsSamples.full;
import static io.mendcast.protocol.payload.TsSamples.stuffed;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CompactionTest {
  private static final HexFormat HEX = HexFormat.of();

  @Test
  void anyStreamComesBackExactlyAtAnyPayloadLengthAndAroundAnyLoss() {
    for (int seed = 0; seed < 1500; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      int payloadBytes = random.nextInt(190, 1395);
      int pauseEvery = random.nextBoolean() ? 1000 : 10;
      RoundTrip trip =
          new RoundTrip(
              TsSamples.stream(random, 200), payloadBytes, i -> random.nextInt(pauseEvery) == 0);

      assertThat(trip.payloads).allMatch(payload -> payload.length <= payloadBytes);
      trip.check(i -> false);
      trip.check(i -> random.nextInt(4) == 0);
    }
  }

  @Test
  void fillsEveryPayloadButTheLastAndSpendsSixBytesOnItsHeaders() {
    List<byte[]> video = IntStream.range(0, 700).mapToObj(i -> full(0x47010010 | i & 15)).toList();

    RoundTrip trip = new RoundTrip(video, 1354, i -> false);

    int count = trip.payloads.size();
    assertThat(trip.payloads.subList(0, count - 1)).allMatch(payload -> payload.length == 1354);
    assertThat(trip.bytes()).isLessThanOrEqualTo(700 * (TS - 4) + 6 * count);
  }

  @Test
  void aPayloadOfNullPacketsEndsAtTheLimitOfWhatItMayExpandTo() {
    RoundTrip trip = new RoundTrip(Collections.nCopies(112, stuffed(0x471FFF10)), 1354, i -> false);

    assertThat(trip.payloads).map(HEX::formatHex).containsExactly("00cfcfcfc7", "00cfcfcfc7");
  }

  /** The example of docs/reference/wire-format.md. */
  @Test
  void writesTheDocumentedBytes() {
    byte[] table = stuffed(0x47400015);
    table[4] = 0;
    table[5] = 0x2A;
    byte[] adapted = stuffed(0x47000036);
    adapted[4] = (byte) 182;
    adapted[5] = 0;
    adapted[187] = 0x2B;
    List<byte[]> stream =
        List.of(table, stuffed(0x471FFF10), stuffed(0x471FFF10), stuffed(0x471FFF11), adapted);

    RoundTrip trip = new RoundTrip(stream, 1354, i -> false);

    assertThat(trip.payloads)
        .map(HEX::formatHex)
        .containsExactly("00" + "9006b6ff400015002a" + "c1" + "e0" + "5006b5ffb6002b");
    trip.check(i -> false);
  }

  @Test
  void aNullPacketWithAPatternIsSpelledOutOncePerPayload() {
    List<byte[]> nulls = IntStream.range(0, 56).mapToObj(i -> full(0x471FFF10 | i & 15)).toList();

    assertThat(new RoundTrip(nulls, 1354, i -> false).bytes()).isLessThan(TS + 8);
  }

  @Test
  void aPayloadThatAsksForMoreThanTheLimitStopsThere() {
    byte[] payload = new byte[1400];
    Arrays.fill(payload, 1, payload.length, (byte) 0xCF);

    assertThat(new Expander().expand(payload, new byte[Expander.MAX_BYTES], 0))
        .isEqualTo(Expander.MAX_BYTES);
  }

  @Test
  void aCutPacketIsDroppedIfWhatFollowsIsNotItsRest() {
    Expander expander = new Expander();
    byte[] out = new byte[Expander.MAX_BYTES];

    assertThat(expander.expand(HEX.parseHex("009006b6ff4000"), out, 0)).isZero();
    assertThat(expander.isCut()).isTrue();
    assertThat(expander.expand(HEX.parseHex("0415002a00"), out, 0)).isZero();
  }

  @Test
  void damagedPayloadsExpandToWholePacketsWithinTheLimit() {
    for (int seed = 0; seed < 300; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      List<byte[]> payloads = new ArrayList<>();
      for (byte[] sound : new RoundTrip(TsSamples.stream(random, 100), 400, i -> false).payloads) {
        byte[] payload = Arrays.copyOf(sound, random.nextInt(sound.length + 9));
        for (int i = 0; i < Math.min(3, payload.length); i++) {
          payload[random.nextInt(payload.length)] = (byte) random.nextInt();
        }
        payloads.add(payload);
      }
      CompactionFuzzTest.expandAll(payloads);
    }
  }
}
