package io.mendcast.cli.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.transport.endpoint.Endpoint;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EndpointParserTest {
  @ParameterizedTest
  @ValueSource(strings = {"C:\\clips\\a b.ts", "C://clips/a.ts", "\\\\server\\pipeline\\a.ts"})
  void aWindowsPathIsAFileAndNoUrl(String path) {
    assertThat(EndpointParser.input(path)).isEqualTo(new Endpoint.File(Path.of(path)));
  }

  @Test
  void aNamedPipeOfWindowsIsRefused() {
    assertThatThrownBy(() -> EndpointParser.output("\\\\.\\pipe\\player"))
        .hasMessageContaining("named pipe");
  }
}
