package io.mendcast.codec.ts;

import static io.mendcast.codec.Samples.framed;
import static io.mendcast.codec.Samples.join;
import static io.mendcast.codec.Samples.packets;
import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.Samples;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TsFramerTest {
  private static final byte[] CLEAN = Samples.synthetic("h264.ts");
  private static final int PACKETS = CLEAN.length / PACKET_BYTES;

  private static final int JUNK_RUNS = 16;

  private final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final TsFramer framer = new TsFramer((b, at) -> out.write(b, at, PACKET_BYTES));

  @Property(tries = 200, seed = "1")
  void everyFramingGivesTheCleanPacketsHoweverItIsCut(
      @ForAll @IntRange(min = 1, max = 2000) int chunkBytes, @ForAll long seed) {
    Random random = new Random(seed);
    for (byte[] input : new byte[][] {CLEAN, spaced(4, 0, random), spaced(0, 16, random)}) {
      assertThat(framed(input, chunkBytes)).isEqualTo(CLEAN);
    }
  }

  @Property(tries = 200, seed = "1")
  void junkBeforeAndBetweenPacketsIsLeftOut(@ForAll long seed) {
    Random random = new Random(seed);
    assertThat(framed(withJunk(random, false), 1 + random.nextInt(2000))).isEqualTo(CLEAN);
  }

  /** Junk with a believable header at just the right place cannot be told from a packet. */
  @Test
  void syncBytesInJunkFoolItInUnderOneRunOfAThousand() {
    Random random = new Random(1);
    int streams = 2000;
    int fooled = 0;
    for (int i = 0; i < streams; i++) {
      fooled += Arrays.equals(framed(withJunk(random, true), 1472), CLEAN) ? 0 : 1;
    }
    assertThat(fooled).isLessThan(streams * JUNK_RUNS / 1000);
  }

  @Test
  void aPacketInSyncDoesNotWaitForTheNext() {
    framer.accept(CLEAN, 0, 4 * PACKET_BYTES);
    for (int i = 4; i < PACKETS; i++) {
      framer.accept(CLEAN, i * PACKET_BYTES, PACKET_BYTES);
      assertThat(out.size()).isEqualTo((i + 1) * PACKET_BYTES);
    }
  }

  @Test
  void cutPacketsAreDroppedAndCounted() {
    feed(join(Arrays.copyOf(CLEAN, 10 * PACKET_BYTES + 100), CLEAN, Arrays.copyOf(CLEAN, 50)));
    assertThat(out.toByteArray()).isEqualTo(join(packets(CLEAN, 0, 10), CLEAN));
    assertThat(framer.skippedBytes()).isEqualTo(150);
  }

  @Test
  void followsAChangeOfFraming() {
    feed(join(spaced(0, 16, new Random(1)), CLEAN, spaced(4, 0, new Random(1)), CLEAN));
    assertThat(out.toByteArray()).isEqualTo(join(CLEAN, CLEAN, CLEAN, CLEAN));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aTimestampThatLooksLikeASyncByteIsNotOne(int place) {
    byte[] input = spaced(4, 0, new Random(1));
    for (int at = place; at < input.length; at += 192) {
      input[at] = 0x47;
    }
    for (int chunkBytes : new int[] {1, 1472}) {
      assertThat(framed(input, chunkBytes)).isEqualTo(CLEAN);
    }
  }

  @Test
  void aStreamOfOnePacketIsKept() {
    feed(packets(CLEAN, 0, 1));
    assertThat(out.toByteArray()).isEqualTo(packets(CLEAN, 0, 1));
  }

  @Test
  void tellsAStreamFromOtherFiles() {
    assertThat(looksLikeStream(CLEAN)).isTrue();
    assertThat(looksLikeStream(join(new byte[30_000], CLEAN))).isTrue();
    assertThat(looksLikeStream(random(1 << 16, new Random(1)))).isFalse();
    assertThat(looksLikeStream("G".repeat(1 << 16).getBytes())).isFalse();
    assertThat(looksLikeStream(new byte[0])).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "made_204byte.ts, 997, 0",
    "made_192byte.m2ts, 10400, 0",
    "isdb_204byte.ts, 329, 0",
    "made_junk_at_start.ts, 997, 777",
    "mpeg2_with_junk.ts, 290, 5416",
    "h264_576i_cc_errors.ts, 7333, 0",
    "scrambled_csa.ts, 5320, 0"
  })
  @Slow
  void framesRealStreams(String name, int packets, int junkBytes) {
    byte[] input = Samples.media("ts/" + name);
    feed(input);
    assertThat(out.size()).isEqualTo(packets * PACKET_BYTES);
    assertThat(framer.skippedBytes()).isEqualTo(junkBytes);
    for (int chunkBytes : new int[] {1, PACKET_BYTES, 1472}) {
      assertThat(framed(input, chunkBytes)).isEqualTo(out.toByteArray());
    }
  }

  private void feed(byte[] input) {
    framer.accept(input, 0, input.length);
    framer.finish();
  }

  private static boolean looksLikeStream(byte[] bytes) {
    return TsFramer.looksLikeTransportStream(bytes, 0, bytes.length);
  }

  /** Puts junk first, and between the later packets, some of which it leaves on their own. */
  private static byte[] withJunk(Random random, boolean syncBytes) {
    ByteArrayOutputStream input = new ByteArrayOutputStream();
    for (int i = 0, runs = 0; i < PACKETS; i++) {
      if (i == 0 || (i > 30 && runs < JUNK_RUNS && random.nextBoolean())) {
        runs++;
        for (byte junk : random(1 + random.nextInt(400), random)) {
          input.write(junk == 0x47 && !syncBytes ? 0 : junk);
        }
      }
      input.writeBytes(packets(CLEAN, i, i + 1));
    }
    return input.toByteArray();
  }

  private static byte[] spaced(int before, int after, Random random) {
    byte[][] parts = new byte[PACKETS][];
    Arrays.setAll(
        parts, i -> join(random(before, random), packets(CLEAN, i, i + 1), random(after, random)));
    return join(parts);
  }

  private static byte[] random(int count, Random random) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}
