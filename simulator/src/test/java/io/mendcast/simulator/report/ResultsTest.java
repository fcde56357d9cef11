package io.mendcast.simulator.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ResultsTest {
  @Test
  void sweptSettingsBecomeColumnsAndTheRestTheCaption() {
    Results results = new Results(List.of(row(0.025, 1, 0.9998), row(0.1, 0.4, 0.6)));
    assertThat(results.caption()).isEqualTo("receivers 100, mean +/- standard error of 2 runs");
    assertThat(results.table())
        .isEqualTo(
            """
            loss   scheme   frames intact
            2.5%   auto      99.9% +/-0.0
             10%   auto     50.0% +/-10.0
            """);
  }

  private static Row row(double loss, double... intact) {
    return new Row(
        "auto",
        Map.of(Measure.LOSS, loss, Measure.RECEIVERS, 100.0),
        Arrays.stream(intact).mapToObj(share -> Map.of(Measure.FRAMES_INTACT, share)).toList());
  }
}
