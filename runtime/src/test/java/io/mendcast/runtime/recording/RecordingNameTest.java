package io.mendcast.runtime.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecordingNameTest {
  @Test
  void neitherAnEarlierRecordingNorOneThatHasJustBegunIsTaken(@TempDir Path folder)
      throws IOException {
    Path wanted = Files.writeString(folder.resolve("room 4.mp4"), "earlier");

    try (RecordingName second = RecordingName.claim(wanted);
        RecordingName third = RecordingName.claim(wanted)) {
      assertThat(second.path()).isEqualTo(folder.resolve("room 4-2.mp4"));
      assertThat(third.path()).isEqualTo(folder.resolve("room 4-3.mp4"));
    }

    assertThat(folder.toFile().list()).containsExactly("room 4.mp4");
    assertThat(wanted).hasContent("earlier");
  }

  @Test
  void aNameOfAnotherFormatIsRefused(@TempDir Path folder) {
    assertThatThrownBy(() -> Recorder.check(folder.resolve("talk.mkv")))
        .hasMessageContaining("ends in .mp4");
  }
}
