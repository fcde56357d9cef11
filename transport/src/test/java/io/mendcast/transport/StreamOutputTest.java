package io.mendcast.transport;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.protocol.Packet;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class StreamOutputTest {
  @Test
  void aStalledReaderCostsPacketsButNeitherBlocksNorGrowsTheQueue() throws IOException {
    CompletableFuture<Void> resumed = new CompletableFuture<>();
    ByteArrayOutputStream stalled =
        new ByteArrayOutputStream() {
          @Override
          public void write(byte[] bytes, int offset, int length) {
            resumed.join();
            super.write(bytes, offset, length);
          }
        };
    Packet megabyte = new Packet(0, 0, new byte[1 << 20]);
    try (Output output = Output.stream(stalled, "the pipe")) {
      for (int i = 0; i < 100; i++) {
        output.write(megabyte);
      }
      resumed.complete(null);
    }
    assertThat(stalled.size()).isEqualTo(StreamOutput.QUEUE_BYTES);
  }

  @Test
  void aFailedWriteIsReportedWithTheOutputsName() throws IOException {
    OutputStream full =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException("No space left on device");
          }
        };
    Output output = Output.stream(full, "out.ts");
    output.write(new Packet(0, 0, new byte[188]));
    assertThatThrownBy(output::close)
        .hasMessage("cannot write to out.ts: no space left on device; check the disk");
  }
}
