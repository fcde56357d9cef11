package io.mendcast.testkit;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import org.junit.jupiter.api.Test;

class NeedsTest {
  @Test
  void aTestThatIsNotMarkedSlowFailsWhetherOrNotTheThingIsThere() {
    for (String program : new String[] {"sh", "no-such-program"}) {
      assertThatIllegalStateException()
          .isThrownBy(() -> Needs.program(program))
          .withMessageContaining("@Slow");
    }
    assertThatIllegalStateException().isThrownBy(() -> Needs.media("ts"));
    assertThatIllegalStateException().isThrownBy(Needs::hasMedia);
  }

  @Test
  @Slow
  void aTestThatIsMarkedSlowMayAsk() {
    assertThatCode(Needs::hasMedia).doesNotThrowAnyException();
  }
}
