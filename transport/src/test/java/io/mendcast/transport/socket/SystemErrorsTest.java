package io.mendcast.transport.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SystemErrorsTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "Address already in use",
        "bind(..) failed: Address already in use",
        "Address already in use: bind"
      })
  void everySystemGivesTheSameWords(String message) {
    assertThat(SystemErrors.reason(new IOException(message))).isEqualTo("address already in use");
  }
}
