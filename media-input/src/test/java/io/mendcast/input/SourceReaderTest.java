package io.mendcast.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.input.StreamSource.Kind;
import io.mendcast.text.Failure;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SourceReaderTest {
  private final List<Long> waits = new ArrayList<>();
  private int tries;

  @Test
  void waitsLongerAndLongerUpToALimitAndStartsOverAfterAConnection() {
    StreamSource.Opener camera =
        new StreamSource.Opener() {
          @Override
          public InputStream open() throws IOException {
            if (++tries == 6) {
              return new ByteArrayInputStream(new byte[188]);
            }
            if (tries == 8) {
              throw Failure.usage("unplayable");
            }
            throw new IOException("away");
          }

          @Override
          public boolean isRecording() {
            return false;
          }
        };
    assertThatThrownBy(() -> read(Kind.NETWORK, camera)).hasMessage("unplayable");
    assertThat(waits).containsExactly(500L, 1000L, 2000L, 4000L, 4000L, 500L, 500L);
  }

  @Test
  void aRecordingOnAServerEndsAtItsEnd() throws Exception {
    read(Kind.NETWORK, () -> new ByteArrayInputStream(new byte[188 * ++tries]));
    assertThat(tries).isOne();
  }

  @Test
  void aFileThatFailsIsNotTriedAgain() {
    assertThatThrownBy(() -> read(Kind.FFMPEG, this::away)).hasMessage("away");
    assertThat(waits).isEmpty();
  }

  private InputStream away() throws IOException {
    throw new IOException("away");
  }

  private void read(Kind kind, StreamSource.Opener opener) throws Exception {
    StreamSource source = new StreamSource("source", kind, opener);
    new SourceReader(source, false, new ReadAhead(false, 1e6), waits::add).readToEnd(() -> {});
  }
}
