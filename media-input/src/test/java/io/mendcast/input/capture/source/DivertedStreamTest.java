package io.mendcast.input.capture.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class DivertedStreamTest {
  @Test
  void aReaderThatFallsBehindIsToldOnceAndGoesOnWithWhatIsNew() throws IOException {
    DivertedStream stream = new DivertedStream();
    stream.accept(new byte[17 << 20], 0, 17 << 20);
    stream.accept(new byte[] {1, 2, 3}, 1, 2);
    stream.end();

    assertThatThrownBy(stream::read).isInstanceOf(DivertedStream.Overrun.class);
    assertThat(stream.readAllBytes()).containsExactly(2, 3);
  }
}
