package io.mendcast.cli.command;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import io.mendcast.protocol.wire.Key;
import io.mendcast.runtime.keys.KeyFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KeysTest {
  private static final String SECRET = "5ec2e7".repeat(10) + "abcd";
  private static final Key KEY = new Key(HexFormat.of().parseHex(SECRET));

  @TempDir Path folder;
  private Path file;

  @BeforeEach
  void nameTheFile() {
    file = folder.resolve("group.key");
  }

  @Test
  void keygenWritesAFileForItsOwnerAloneAndNeverReplacesOne() throws IOException {
    assertThat(Run.of("keygen", file.toString()).exitCode()).isZero();
    String text = Files.readString(file);
    Run again = Run.of("keygen", file.toString());

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("rw-------");
    assertThat(again.exitCode()).isEqualTo(2);
    assertThat(again.err()).contains("exists", "--rotate");
    assertThat(file).hasContent(text);
    assertThat(folder.toFile().list()).containsExactly("group.key");
  }

  @Test
  void aRotationTakesThreeStepsAndKeepsThePermissions() throws IOException {
    Files.writeString(file, "mendcast-keys 1\ncurrent " + SECRET);
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("r--r-----"));

    List<List<Key>> stages = new ArrayList<>();
    for (int step = 1; step <= 3; step++) {
      assertThat(Run.of("keygen", "--rotate", file.toString()).err())
          .startsWith("step " + step + " of 3")
          .doesNotContainPattern("\\p{XDigit}{32}");
      stages.add(KeyFile.read(file).keys());
    }

    Key next = stages.get(2).get(0);
    assertThat(next).isNotEqualTo(KEY);
    assertThat(stages).containsExactly(List.of(KEY, next), List.of(next, KEY), List.of(next));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
        .isEqualTo("r--r-----");
  }

  @ParameterizedTest
  @CsvSource({
    "'', is not a key file",
    "KEY, is not a key file",
    "mendcast-keys 2/current KEY, another version",
    "mendcast-keys 1/old KEY, has no current key",
    "mendcast-keys 1/current KEY0, group.key:2: expected",
    "mendcast-keys 1/current KEY/current KEY, group.key:3: a key too many",
    "mendcast-keys 1/current KEY/old KEY/next KEY, group.key:4: a key too many"
  })
  void aBadFileIsExplainedAndNeverQuoted(String text, String words) throws IOException {
    Files.writeString(file, text.replace("KEY", SECRET).replace('/', '\n'));
    Run run = receive("--key-file", file.toString());

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(words).doesNotContain("5ec2e7").hasLineCount(1);
    assertThat(folder.resolve("out.ts")).doesNotExist();
  }

  @ParameterizedTest
  @CsvSource({
    "--key-file, nowhere.key, no such file",
    "--ttl, 256, from 1 to 255",
    "--dscp, 64, from 0 to 63",
    "--source, 239.1.1.1, give a unicast address",
    "--source, ::1, of its IP version"
  })
  void aBadSettingIsExplained(String flag, String value, String words) {
    Run run = receive(flag, value);

    assertThat(run.exitCode()).isEqualTo(2);
    assertThat(run.err()).contains(words);
  }

  private Run receive(String flag, String value) {
    String output = "--output=" + folder.resolve("out.ts");
    return Run.of(
        "receive", "--group=239.255.77.3:5000", "--interface=127.0.0.1", output, flag, value);
  }
}
