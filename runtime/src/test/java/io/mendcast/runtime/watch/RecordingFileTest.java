package io.mendcast.runtime.watch;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.discovery.StreamName;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class RecordingFileTest {
  private static final Path GIVEN = Path.of("films", "tv.mp4");

  @Test
  void aNameFromTheNetworkGivesOnlyWordsOfAFileInTheUsersFolder() {
    assertThat(fileOf("Hotel", "BBC One")).isEqualTo(Path.of("films", "tv-hotel-bbc-one.mp4"));
    assertThat(fileOf("../../a", "C:/b d\0.sh")).isEqualTo(Path.of("films", "tv-a-c-b-d-sh.mp4"));
    assertThat(fileOf("..", "")).isEqualTo(Path.of("films", "tv-stream.mp4"));
    assertThat(fileOf("x".repeat(240), "news").toString())
        .hasSizeLessThan(120)
        .endsWith("news.mp4");
  }

  @Test
  void namesThatDifferInASymbolGetFilesOfTheirOwn() {
    assertThat(fileOf("Hotel", "Sport")).hasFileName("tv-hotel-sport.mp4");
    assertThat(fileOf("Hotel", "Sport+")).hasFileName("tv-hotel-sport-cb9ab6.mp4");
    assertThat(fileOf("a", "C:\\b%d").getFileName().toString()).matches("tv-a-c-b-d-\\w{6}\\.mp4");
  }

  private static Path fileOf(String sender, String channel) {
    return RecordingFile.of(GIVEN, new StreamName(sender, channel));
  }
}
