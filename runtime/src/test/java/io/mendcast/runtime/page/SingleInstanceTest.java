package io.mendcast.runtime.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mendcast.transport.http.Reply;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class SingleInstanceTest {
  @TempDir Path folder;

  @Test
  void aSecondStartFindsTheFirstAndARestartHasTheSameAddress() throws Exception {
    PageAddress address;
    try (SingleInstance first = claim();
        SingleInstance second = claim()) {
      address = first.address();
      assertThat(second.page()).isEmpty();
      assertThat(second.address()).isEqualTo(address);
    }
    try (SingleInstance restarted = claim()) {
      assertThat(restarted.page()).isPresent();
      assertThat(restarted.address()).isEqualTo(address);
    }
  }

  @Test
  void onlyItsUserCanReadTheAddress() throws Exception {
    assumeTrue(folder.getFileSystem().supportedFileAttributeViews().contains("posix"));
    claim().close();

    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file())))
        .isEqualTo("rw-------");
  }

  @Test
  void aPortThatIsTakenMeanwhileIsGivenUpWithItsSecret() throws Exception {
    SingleInstance first = claim();
    first.close();
    PageAddress old = first.address();

    try (ServerSocket taken = new ServerSocket(old.port(), 1, old.socket().getAddress());
        SingleInstance next = claim()) {
      assertThat(next.address().port()).isNotEqualTo(taken.getLocalPort());
      assertThat(next.address().secret()).isNotEqualTo(old.secret());
      assertThat(file()).content().isEqualTo(next.address().line());
    }
  }

  @Test
  void aFirstThatDoesNotAnswerKeepsNobodyFromWatching() throws Exception {
    try (SingleInstance first = claim()) {
      first.page().orElseThrow().tabs().quit();
      try (SingleInstance second =
          SingleInstance.claim(file(), null, new OpenTabs(), Duration.ofMillis(1))) {
        assertThat(second.page()).isPresent();
        assertThat(second.address()).isNotEqualTo(first.address());
      }
    }
  }

  @Test
  void aDamagedFileIsReplaced() throws Exception {
    claim().close();
    Files.writeString(file(), "99999 " + "0".repeat(32) + "\n");

    try (SingleInstance instance = claim()) {
      assertThat(file()).content().isEqualTo(instance.address().line());
    }
  }

  @Test
  void aFolderThatCannotBeMadeKeepsNobodyFromWatching() throws Exception {
    Files.createFile(folder.resolve("state"));

    try (SingleInstance instance = claim()) {
      assertThat(instance.page()).isPresent();
    }
  }

  private Path file() {
    return folder.resolve("state/watch.page");
  }

  private SingleInstance claim() throws IOException, InterruptedException {
    SingleInstance instance = SingleInstance.claim(file(), null, new OpenTabs());
    PrivatePage.Content content =
        new PrivatePage.Content(PrivatePage.class, "failure.html", any -> Reply.NOT_FOUND);
    instance.page().ifPresent(page -> page.serve(content));
    return instance;
  }
}
