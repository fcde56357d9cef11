package io.mendcast.text;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LocalFilesTest {
  /** Linux replaces a file that is open, so a folder in its place stands for the refusal. */
  @Test
  void aReplacementThatIsRefusedAtFirstIsTriedAgain(@TempDir Path folder) throws Exception {
    Path draft = Files.writeString(folder.resolve("draft"), "new");
    Path target = Files.createDirectory(folder.resolve("target"));
    FutureTask<Path> replacing = new FutureTask<>(() -> replace(draft, target));
    Thread thread = new Thread(replacing);
    thread.start();

    while (thread.isAlive() && thread.getState() != Thread.State.TIMED_WAITING) {
      Thread.sleep(1);
    }
    Files.delete(target);

    assertThat(replacing.get()).hasContent("new");
  }

  private static Path replace(Path draft, Path target) throws IOException {
    LocalFiles.replace(draft, target);
    return target;
  }
}
