package io.mendcast.runtime.output;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class StreamOutputTest {
  private final CompletableFuture<Void> resumed = new CompletableFuture<>();
  private final ByteArrayOutputStream stalled =
      new ByteArrayOutputStream() {
        @Override
        public void write(byte[] bytes, int offset, int length) {
          resumed.join();
          super.write(bytes, offset, length);
        }
      };

  @Test
  void aStalledReaderCostsPacketsButNeitherBlocksNorGrowsTheQueue() throws IOException {
    byte[] megabyte = new byte[1 << 20];
    try (Output output = Output.stream(stalled, "the pipe")) {
      for (int i = 0; i < 100; i++) {
        output.write(megabyte);
      }
      assertThat(output.stats().outputPacketsDropped()).isEqualTo(84);
      resumed.complete(null);
    }
    assertThat(stalled.size()).isEqualTo(StreamOutput.QUEUE_BYTES);
  }

  @Test
  void allThatAStoppingReceiverHoldsIsWrittenThoughItComesAtOnce() throws IOException {
    try (Output output = Output.all(Output.stream(stalled, "the file"))) {
      output.expectEnd();
      for (int i = 0; i < 20; i++) {
        output.write(new byte[1 << 20]);
      }
      resumed.complete(null);
    }
    assertThat(stalled.size()).isEqualTo(20 << 20).isGreaterThan(StreamOutput.QUEUE_BYTES);
  }

  @Test
  void aFailedWriteIsReportedWithTheOutputsName() throws IOException {
    Output output = failing("No space left on device", false);
    output.write(new byte[188]);
    assertThatThrownBy(output::close)
        .hasMessage("cannot write to out.ts: no space left on device; check the disk");
  }

  @Test
  void aFullDiskAndAClosedPipeLeaveAnotherOutputWhole() throws IOException {
    ByteArrayOutputStream sound = new ByteArrayOutputStream();
    Output all =
        new CombinedOutput(
            List.of(
                failing("Broken pipe", true),
                failing("No space", false),
                Output.stream(sound, "memory")));
    int written = 0;
    for (int afterwards = 0; afterwards < 3; written++) {
      afterwards += all.stats().outputsFailed() == 2 ? 1 : 0;
      all.write(new byte[1]);
      Thread.yield();
    }
    assertThatThrownBy(all::close).hasMessageContaining("no space");
    assertThat(sound.size()).isEqualTo(written);
  }

  @Test
  void theFailureOfTheLastOutputEndsTheRun() {
    Output all =
        new CombinedOutput(List.of(failing("Broken pipe", true), failing("Broken pipe", true)));
    assertThatThrownBy(
            () -> {
              while (true) {
                all.write(new byte[1]);
              }
            })
        .hasMessageEndingWith("its reader has gone");
  }

  @Test
  void aPipeThatFailsHasLostItsReaderInAnyLanguage() {
    StreamOutput.Opener french =
        () -> {
          throw new IOException("Le canal de communication a été fermé");
        };

    assertThatThrownBy(StreamOutput.start(french, "standard output", true)::close)
        .hasMessageEndingWith("its reader has gone");
    assertThatThrownBy(StreamOutput.start(french, "standard output", false)::close)
        .hasMessageEndingWith("check the disk");
  }

  @Test
  void theSystemsWordsAreShownButNeverRead() {
    StreamOutput.Opener failing =
        () -> {
          throw new IOException("/videos/bagpipes.ts: input/output error");
        };

    assertThatThrownBy(StreamOutput.start(failing, "the file", false)::close)
        .isExactlyInstanceOf(IOException.class)
        .hasMessageEndingWith("check the disk");
    assertThatThrownBy(StreamOutput.start(failing, "a program's stream")::close)
        .hasMessageEndingWith("input/output error");
  }

  private static Output failing(String reason, boolean pipe) {
    OutputStream stream =
        new OutputStream() {
          @Override
          public void write(int b) throws IOException {
            throw new IOException(reason);
          }
        };
    return StreamOutput.start(() -> stream, "out.ts", pipe);
  }
}
