package io.mendcast.runtime.keys;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.Closer;
import io.mendcast.protocol.wire.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class KeyWatchTest {
  private static final String SECRET = "5ec2e7".repeat(10) + "abcd";
  private static final Key KEY = new Key(HexFormat.of().parseHex(SECRET));

  private Path file;

  @BeforeEach
  void nameTheFile(@TempDir Path folder) {
    file = folder.resolve("group.key");
  }

  @Test
  void followsARotationStepByStep() throws IOException {
    KeyWatch watch = new KeyWatch(Files.writeString(file, "mendcast-keys 1\ncurrent " + SECRET));
    List<List<Key>> stages = new ArrayList<>();

    for (int step = 1; step <= 3; step++) {
      Files.writeString(file, KeyFile.read(file).rotated().text());
      watch.reload();
      stages.add(watch.get());
    }

    Key next = stages.get(2).get(0);
    assertThat(next).isNotEqualTo(KEY);
    assertThat(stages).containsExactly(List.of(KEY, next), List.of(next, KEY), List.of(next));
  }

  @Test
  void theKeysInUseOutliveABrokenOrMissingFile() throws IOException {
    KeyWatch watch = new KeyWatch(Files.writeString(file, "mendcast-keys 1\ncurrent " + SECRET));
    Files.writeString(file, "mendcast-keys 1\ncurr");
    watch.reload();
    Files.delete(file);
    watch.reload();

    assertThat(watch.get()).containsExactly(KEY);
  }

  @Test
  void followsTheFileAgainInASecondRun() throws Exception {
    KeyWatch watch = new KeyWatch(Files.writeString(file, "mendcast-keys 1\ncurrent " + SECRET));
    try (Closer firstRun = Closer.create()) {
      watch.follow(firstRun);
    }

    try (Closer secondRun = Closer.create()) {
      watch.follow(secondRun);
      // Twice, since the first run's thread may still have been on its last look.
      rotateAndAwait(watch);
      rotateAndAwait(watch);
    }

    assertThat(watch.get()).hasSize(2).endsWith(KEY);
  }

  private void rotateAndAwait(KeyWatch watch) throws Exception {
    KeyFile next = KeyFile.read(file).rotated();
    Files.writeString(file, next.text());
    while (!watch.get().equals(next.keys())) {
      Thread.sleep(20);
    }
  }
}
