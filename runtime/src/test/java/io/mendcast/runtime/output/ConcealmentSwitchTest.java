package io.mendcast.runtime.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.runtime.output.ConcealmentSwitch.When;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ConcealmentSwitchTest {
  @ParameterizedTest
  @EnumSource
  void whatTheUserStatesHoldsForAnyOutput(OutputKind output) {
    assertThat(When.of(true, output)).isEqualTo(When.ALWAYS);
    assertThat(When.of(false, output)).isEqualTo(When.NEVER);
  }

  @ParameterizedTest
  @CsvSource({"PLAYER, ALWAYS", "WEB, IF_ENCODED", "STREAM, IF_ENCODED"})
  void withNothingStatedTheOutputDecides(OutputKind output, When expected) {
    assertThat(When.of(null, output)).isEqualTo(expected);
  }
}
