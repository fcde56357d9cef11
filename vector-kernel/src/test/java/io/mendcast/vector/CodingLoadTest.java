package io.mendcast.vector;

import static io.mendcast.vector.CodingLoad.HEAVY_PRODUCTS;
import static io.mendcast.vector.CodingLoad.LIGHT_PRODUCTS_PER_SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class CodingLoadTest {
  private static final long SECOND = 1_000_000_000;

  private final CodingLoad load = new CodingLoad(0);

  @Test
  void aSlowStreamIsNeverHeavy() {
    assertThat(secondsThatWereHeavy(LIGHT_PRODUCTS_PER_SECOND, 86_400)).isEmpty();
  }

  @Test
  void aFastStreamIsHeavyEachTimeThatItsExcessHasAddedUp() {
    assertThat(secondsThatWereHeavy(LIGHT_PRODUCTS_PER_SECOND + HEAVY_PRODUCTS / 4, 9))
        .containsExactly(4, 8);
  }

  @Test
  void aQuietHourEarnsNoCredit() {
    assertThat(load.add(HEAVY_PRODUCTS, 3600 * SECOND)).isTrue();
  }

  private long[] secondsThatWereHeavy(long productsPerSecond, int seconds) {
    return LongStream.rangeClosed(1, seconds)
        .filter(second -> load.add(productsPerSecond, second * SECOND))
        .toArray();
  }
}
