package io.mendcast.fec;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ReedSolomonTest {
  @Property(tries = 300, seed = "1")
  void recoversAnyLossesUpToTheParityReceived(
      @ForAll @IntRange(min = 1, max = 255) int width, @ForAll long seed) {
    Random random = new Random(seed);
    List<Symbol> columns = symbols(width, random);
    List<byte[]> parity = Encoder.parity(columns, 0, 256 - width);
    int[] received = pick(1 + random.nextInt(Math.min(40, parity.size())), parity.size(), random);
    int[] missing = pick(1 + random.nextInt(Math.min(received.length, width)), width, random);
    Decoder decoder = new Decoder();
    for (int row : received) {
      assertThat(decoder.add(row, width, parity.get(row))).isTrue();
    }

    assertRecovered(decoder.recover(missing, without(missing, columns)), missing, columns);
    assertThat(decoder.heldRows()).isZero();
  }

  @Property(tries = 1500, seed = "2")
  void rowsOfAGrowingCodewordWorkTogetherAndNeverGiveWrongBytes(@ForAll long seed) {
    Random random = new Random(seed);
    List<Symbol> columns = symbols(30, random);
    int[] missing = pick(1 + random.nextInt(8), 30, random);
    Decoder decoder = new Decoder();
    int width = 5;
    for (int row = 0; missing.length > 0; row++) {
      assertThat(row).isLessThan(45);
      width = Math.min(30, width + 1 + random.nextInt(8));
      decoder.add(row, width, Encoder.parity(columns.subList(0, width), row, 1).get(0));
      var recovered = decoder.recover(missing, without(missing, columns));
      assertRecovered(recovered, Arrays.copyOf(missing, recovered.size()), columns);
      missing = Arrays.copyOfRange(missing, recovered.size(), missing.length);
      assertThat(decoder.heldRows()).isLessThan(Math.max(1, missing.length));
    }
  }

  @Test
  void holdsTooLittleParityUntilALaterRowCompletesIt() {
    List<Symbol> columns = symbols(10, new Random(3));
    int[] missing = {2, 7};
    Decoder decoder = new Decoder();
    decoder.add(0, 10, Encoder.parity(columns, 0, 1).get(0));
    assertThat(decoder.recover(missing, without(missing, columns))).isEmpty();
    assertThat(decoder.heldRows()).isEqualTo(1);

    decoder.add(5, 10, Encoder.parity(columns, 5, 1).get(0));
    assertRecovered(decoder.recover(missing, without(missing, columns)), missing, columns);
  }

  @Test
  void refusesDuplicateAndImpossibleRows() {
    Decoder decoder = new Decoder();
    assertThat(decoder.add(100, 10, new byte[20])).isTrue();
    assertThat(decoder.add(100, 10, new byte[20])).as("duplicate").isFalse();
    assertThat(decoder.add(246, 10, new byte[20])).as("past 256 symbols").isFalse();
    assertThat(decoder.add(0, 200, new byte[20])).as("collides with row 100").isFalse();
    assertThat(decoder.add(1, 10, new byte[3])).as("shorter than a head").isFalse();
  }

  private static void assertRecovered(Map<Integer, Symbol> got, int[] missing, List<Symbol> all) {
    assertThat(got).hasSize(missing.length);
    for (int column : missing) {
      assertThat(got.get(column).tag()).isEqualTo(all.get(column).tag());
      assertThat(got.get(column).payload()).isEqualTo(all.get(column).payload());
    }
  }

  private static IntFunction<Symbol> without(int[] missing, List<Symbol> columns) {
    return column -> Arrays.binarySearch(missing, column) < 0 ? columns.get(column) : null;
  }

  private static int[] pick(int count, int bound, Random random) {
    return random.ints(0, bound).distinct().limit(count).sorted().toArray();
  }

  private static List<Symbol> symbols(int count, Random random) {
    List<Symbol> symbols = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      byte[] payload = new byte[random.nextInt(60)];
      random.nextBytes(payload);
      symbols.add(new Symbol(random.nextInt(), payload));
    }
    return symbols;
  }
}
