package io.mendcast.benchmarks.speed;

import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A sender that loops a clip, a lossy link, and a receiver whose every byte is checked. */
final class Broadcast {
  static final int LATENCY_MILLIS = 1000;

  /** What both processes had used, so long after the sender was ready. */
  record Sample(int seconds, MeasuredProcess.Usage sender, MeasuredProcess.Usage receiver) {}

  /** {@code rightBytes} is how much of the output came before its first wrong byte. */
  record Result(List<Sample> samples, double megabits, long leftOut, long bytes, long rightBytes) {
    boolean identical() {
      return leftOut == 0 && rightBytes == bytes;
    }

    String verdict() {
      return identical()
          ? "byte-identical"
          : "NOT identical after %.1f s, with %d packets left out"
              .formatted(rightBytes * 8 / 1e6 / megabits, leftOut);
    }
  }

  private record Output(long bytes, long rightBytes, double megabits) {}

  private final Path clip;
  private final double loss;
  private final List<String> shared = new ArrayList<>(List.of("--interface=127.0.0.1"));
  private final List<String> outputs = new ArrayList<>(List.of("--output=-"));
  private int latencyMillis = LATENCY_MILLIS;
  private Consumer<ByteBuffer> tap = datagram -> {};

  Broadcast(Path clip, double loss) {
    this.clip = clip;
    this.loss = loss;
  }

  Broadcast sealed(Path key) {
    shared.add("--key-file=" + key);
    return this;
  }

  Broadcast withLatency(int millis) {
    latencyMillis = millis;
    return this;
  }

  Broadcast timedBy(PlayoutTimer timer) {
    outputs.add("--output=udp://" + timer.address());
    tap = timer::sent;
    return this;
  }

  /** Takes a sample at each of the times, and ends the stream after the last. */
  Result play(int... seconds) throws IOException, InterruptedException {
    byte[] expected = Files.readAllBytes(clip);
    String reports = "127.0.0.1:" + LossyLink.freePort();
    try (LossyLink link = new LossyLink(loss, tap);
        MeasuredProcess receiver = startReceiver(link, reports);
        MeasuredProcess sender = startSender(link, reports)) {
      long startNanos = System.nanoTime();
      CompletableFuture<Output> checking =
          CompletableFuture.supplyAsync(() -> check(receiver.output(), expected));
      List<Sample> samples = new ArrayList<>();
      for (int at : seconds) {
        TimeUnit.NANOSECONDS.sleep(startNanos + TimeUnit.SECONDS.toNanos(at) - System.nanoTime());
        samples.add(new Sample(at, sender.usage(), receiver.usage()));
      }
      sender.stop();
      long leftOut = sender.awaitTotal("INFO sent") - receiver.awaitTotal("put out");
      Output output = checking.join();
      return new Result(samples, output.megabits, leftOut, output.bytes, output.rightBytes);
    }
  }

  private MeasuredProcess startReceiver(LossyLink link, String reports) throws IOException {
    List<String> own = new ArrayList<>(outputs);
    own.add("--group=" + Addresses.format(link.exit()));
    own.add("--sent-to=" + Addresses.format(link.entry()));
    own.addAll(List.of("--feedback=" + reports, "--exit-on-end"));
    return start("receive", own);
  }

  private MeasuredProcess startSender(LossyLink link, String reports) throws IOException {
    return start(
        "send",
        List.of(
            "--input=" + clip,
            "--loop",
            "--group=" + Addresses.format(link.entry()),
            "--listen=" + reports,
            "--latency=" + latencyMillis + "ms"));
  }

  private MeasuredProcess start(String command, List<String> own) throws IOException {
    List<String> arguments = new ArrayList<>(List.of(command));
    arguments.addAll(own);
    arguments.addAll(shared);
    return MeasuredProcess.start(arguments);
  }

  private static Output check(InputStream in, byte[] clip) {
    byte[] read = new byte[1 << 16];
    long total = 0;
    long right = 0;
    long firstNanos = 0;
    long lastNanos = 0;
    try {
      while (true) {
        int at = (int) (total % clip.length);
        int count = in.read(read, 0, Math.min(read.length, clip.length - at));
        if (count < 0) {
          return new Output(total, right, total * 8e3 / (double) (lastNanos - firstNanos));
        }
        lastNanos = System.nanoTime();
        firstNanos = total == 0 ? lastNanos : firstNanos;
        if (right == total) {
          int wrong = Arrays.mismatch(read, 0, count, clip, at, at + count);
          right += wrong < 0 ? count : wrong;
        }
        total += count;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
