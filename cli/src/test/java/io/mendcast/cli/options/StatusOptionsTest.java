package io.mendcast.cli.options;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class StatusOptionsTest {
  @Test
  void aPortAloneMeansLoopback() {
    assertThat(new StatusOptions.Address().convert(":80").getAddress().isLoopbackAddress())
        .isTrue();
  }
}
