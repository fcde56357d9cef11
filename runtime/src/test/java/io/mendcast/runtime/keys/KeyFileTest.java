package io.mendcast.runtime.keys;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.wire.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KeyFileTest {
  private static final String SECRET = "5ec2e7".repeat(10) + "abcd";
  private static final Key KEY = new Key(HexFormat.of().parseHex(SECRET));

  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path folder) {
    file = folder.resolve("group.key");
  }

  @Test
  void aFileThatWentThroughWindowsStillWorks() throws IOException {
    String text = "\uFEFFmendcast-keys 1\r\n\r\n# studio\r\n current\t" + SECRET + " # new\r\n";

    assertThat(KeyFile.read(Files.writeString(file, text, UTF_8)).keys()).containsExactly(KEY);
    assertThat(KeyFile.read(Files.writeString(file, text, UTF_16LE)).keys()).containsExactly(KEY);
  }
}
