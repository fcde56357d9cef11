package io.mendcast.benchmarks.drills;

import com.google.common.primitives.Bytes;
import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/** A drill's input, sent once or in a loop, and what a receiver's output must be to match it. */
final class DrillInput {
  private static final int TS_BYTES = 188;

  /** Some 300 datagrams. At 5% loss, so many in a row arrive only if repair works. */
  private static final int WHOLE_BYTES = 2100 * TS_BYTES;

  private final Path file;
  private final byte[] bytes;

  DrillInput(Path file) throws IOException {
    this.file = file;
    bytes = Files.readAllBytes(file);
  }

  String path() {
    return file.toString();
  }

  /** Writes the first or the second half to a file: two streams that cannot be confused. */
  DrillInput half(int which, Path to) throws IOException {
    int length = bytes.length / TS_BYTES / 2 * TS_BYTES;
    return new DrillInput(
        Files.write(to, Arrays.copyOfRange(bytes, which * length, (which + 1) * length)));
  }

  /** Waits for the receiver's end, and fails unless it has put out the input byte for byte. */
  void requireCopiedBy(LabProcess receiver) throws IOException, InterruptedException {
    receiver.awaitSuccess();
    receiver.require(Files.mismatch(file, receiver.output()) < 0, "did not put out the input");
  }

  /** Waits until the receiver has put out, from now on, a long stretch of the loop with no gap. */
  void awaitWhole(LabProcess receiver) throws IOException, InterruptedException {
    byte[] loop = bytes;
    while (loop.length < bytes.length + WHOLE_BYTES) {
      loop = Bytes.concat(loop, bytes);
    }
    byte[] laps = loop;
    long enough = receiver.outputBytes() + WHOLE_BYTES;
    receiver.await(
        () -> receiver.outputBytes() >= enough && Bytes.indexOf(laps, tail(receiver)) >= 0,
        "did not get the whole stream back");
  }

  /** Returns whether the output is the loop from its start, with nothing left out. */
  boolean isLoopedBy(LabProcess receiver) throws IOException {
    return isLoopedIn(receiver.output());
  }

  boolean isLoopedIn(Path output) throws IOException {
    try (InputStream in = Files.newInputStream(output)) {
      byte[] lap;
      do {
        lap = in.readNBytes(bytes.length);
        if (!Arrays.equals(lap, 0, lap.length, bytes, 0, lap.length)) {
          return false;
        }
      } while (lap.length == bytes.length);
      return true;
    }
  }

  /** Fails if the output has a TS packet that the input lacks. */
  void requireNothingForeign(LabProcess receiver) throws IOException {
    receiver.require(
        packets(bytes).containsAll(packets(Files.readAllBytes(receiver.output()))),
        "put out packets that are not the input's");
  }

  private static byte[] tail(LabProcess receiver) throws IOException {
    try (InputStream in = Files.newInputStream(receiver.output())) {
      in.skipNBytes(receiver.outputBytes() - WHOLE_BYTES);
      return in.readNBytes(WHOLE_BYTES);
    }
  }

  private static Set<ByteBuffer> packets(byte[] stream) {
    Set<ByteBuffer> packets = new HashSet<>();
    for (int at = 0; at + TS_BYTES <= stream.length; at += TS_BYTES) {
      packets.add(ByteBuffer.wrap(stream, at, TS_BYTES));
    }
    return packets;
  }
}
