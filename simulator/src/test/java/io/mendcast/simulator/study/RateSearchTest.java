package io.mendcast.simulator.study;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

class RateSearchTest {
  private final List<Double> tried = new ArrayList<>();

  @Test
  void makesUpForHeadersAndReports() throws Exception {
    assertThat(reach(1000, setting -> 1.1 * setting + 150)).isCloseTo(1000, withinPercentage(1));
  }

  @Test
  void runsOnceIfTheGuessIsClose() throws Exception {
    assertThat(reach(1000, setting -> setting + 5)).isEqualTo(1005);
    assertThat(tried).hasSize(1);
  }

  @Test
  void givesUpWithTheNearestRun() throws Exception {
    double[] rates = {700, 950, 600, 800};

    assertThat(reach(1000, setting -> rates[tried.size() - 1])).isEqualTo(950);
    assertThat(tried).hasSize(RateSearch.MAX_TRIES);
  }

  private double reach(double target, DoubleUnaryOperator rate) throws Exception {
    return RateSearch.reaching(
        target,
        target,
        setting -> {
          tried.add(setting);
          return rate.applyAsDouble(setting);
        },
        Double::doubleValue);
  }
}
