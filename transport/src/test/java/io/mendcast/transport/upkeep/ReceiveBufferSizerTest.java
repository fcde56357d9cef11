package io.mendcast.transport.upkeep;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.text.Platform;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReceiveBufferSizerTest {
  private static final double MBIT = 1e6 / 8;

  private final List<String> warnings = new ArrayList<>();

  @Test
  void theBufferGrowsWithTheRateUpToABound() {
    List<Integer> asked = new ArrayList<>();
    ReceiveBufferSizer sizer =
        new ReceiveBufferSizer(bytes -> asked.add(bytes) ? bytes : 0, warnings::add);
    for (double rate : new double[] {10, 400, 400, 1e6, 1e6}) {
      sizer.fit(rate * MBIT);
    }

    assertThat(asked).containsExactly(4 << 20, 20_000_000, 64 << 20);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aCapIsNamedOnceAndOnlyWhenItMatters() {
    ReceiveBufferSizer sizer =
        new ReceiveBufferSizer(bytes -> Math.min(bytes, 212_992), warnings::add);
    sizer.fit(4 * MBIT);
    assertThat(warnings).isEmpty();

    sizer.fit(20 * MBIT);
    sizer.fit(30 * MBIT);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("212992 bytes", "20 Mbit/s")
        .endsWith(Platform.current().howToAllowReceiveBuffer(4_194_304));
  }
}
