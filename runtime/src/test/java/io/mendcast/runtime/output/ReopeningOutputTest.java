package io.mendcast.runtime.output;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.io.DataInputStream;
import java.io.FileInputStream;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Slow
class ReopeningOutputTest {
  private static final int TS = 188;

  /** No whole number of packets, so that each reader leaves part of one behind. */
  private static final int READ_BYTES = 10_000;

  private final byte[] clip = TestClip.bytes();
  private final List<Integer> cleanStarts =
      StreamIndex.of(clip).frames().stream()
          .filter(Frame::isKey)
          .map(key -> ((int) key.firstPacket() - 2) * TS)
          .toList();
  private Path pipe;
  private Output output;
  private int written;

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    Needs.program("mkfifo");
    pipe = folder.resolve("pipe");
    makePipe();
    output = new ReopeningOutput(pipe);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void eachReaderStartsAtTablesAndAKeyFrameAlsoOnAPipeThatWasMadeAnew() throws Exception {
    for (int reader = 0; reader < 4; reader++) {
      byte[] got = readWhilePlaying();
      if (reader > 0) {
        assertThat(Bytes.indexOf(clip, got)).isIn(cleanStarts);
      }
      if (reader == 2) {
        Files.delete(pipe);
        makePipe();
      }
      awaitClosed();
    }
    output.close();
    assertThat(output.stats()).isEqualTo(OutputStats.NONE);
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void findsANewReaderWithoutAKeyFrameAndTellsOfItOnce() throws Exception {
    readWhilePlaying();
    awaitClosed();
    byte[] noKeyFrame = Arrays.copyOf(clip, TS);
    FutureTask<InputStream> reader = new FutureTask<>(() -> new FileInputStream(pipe.toFile()));
    new Thread(reader).start();
    do {
      output.write(noKeyFrame);
      Thread.sleep(1);
    } while (!output.pollNewPlayer());
    assertThat(output.pollNewPlayer()).isFalse();

    output.write(Arrays.copyOf(clip, 50 * TS));
    try (InputStream in = new DataInputStream(reader.get())) {
      assertThat(in.readNBytes(TS)).startsWith(0x47, 0x1f, 0xff);
      assertThat(Bytes.indexOf(clip, in.readNBytes(10 * TS))).isIn(cleanStarts);
    }
    output.close();
  }

  @Test
  void withNoReaderNothingIsKeptAndNothingFails() throws Exception {
    Set<Thread> others = Thread.getAllStackTraces().keySet();
    while (written < 2 * StreamOutput.QUEUE_BYTES) {
      do {
        play();
      } while (written % clip.length != 0);
      // This plays far faster than real time, so each lap lets the writer find that nobody reads.
      for (Thread thread : Thread.getAllStackTraces().keySet()) {
        if (thread.getName().equals("output") && !others.contains(thread)) {
          thread.join();
        }
      }
    }
    output.close();
    assertThat(output.stats()).isEqualTo(OutputStats.NONE);
  }

  private byte[] readWhilePlaying() throws Exception {
    FutureTask<byte[]> reader =
        new FutureTask<>(
            () -> {
              try (InputStream in = new FileInputStream(pipe.toFile())) {
                byte[] bytes = new byte[READ_BYTES];
                return Arrays.copyOf(bytes, in.readNBytes(bytes, 0, bytes.length));
              }
            });
    new Thread(reader).start();
    while (!reader.isDone()) {
      play();
      Thread.sleep(1);
    }
    assertThat(reader.get()).hasSize(READ_BYTES);
    return reader.get();
  }

  /**
   * Nothing is written meanwhile, so the output has to notice by itself that the reader has gone.
   */
  private void awaitClosed() throws Exception {
    Needs.program("find");
    ProcessBuilder find =
        new ProcessBuilder(
            "find", "/proc/" + ProcessHandle.current().pid() + "/fd", "-lname", pipe + "*");
    while (find.start().getInputStream().readAllBytes().length > 0) {
      Thread.sleep(10);
    }
  }

  private void play() throws Exception {
    int from = written % clip.length;
    byte[] payload = Arrays.copyOfRange(clip, from, Math.min(clip.length, from + 7 * TS));
    written += payload.length;
    output.write(payload);
  }

  private void makePipe() throws Exception {
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
  }
}
