package io.mendcast.benchmarks.speed;

import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A sender that loops a clip, a lossy link, and a receiver whose every byte is checked. */
final class Broadcast {
  static final int LATENCY_MILLIS = 1000;

  /** What a process had used by some time. A megabyte is a million bytes. */
  record Usage(double cpuSeconds, double peakMegabytes) {
    static Usage of(LabProcess process) throws IOException {
      process.require(process.handle().isAlive(), "ended early");
      Duration cpu = process.handle().info().totalCpuDuration().orElse(Duration.ZERO);
      return new Usage(cpu.toNanos() / 1e9, process.peakMegabytes());
    }
  }

  /** {@code rightBytes} is how much of the output came before its first wrong byte. */
  record Result(
      List<Usage> sender,
      List<Usage> receiver,
      double megabits,
      long leftOut,
      long bytes,
      long rightBytes) {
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

  private final Path launcher;
  private final Path clip;
  private final double loss;
  private final List<String> shared = new ArrayList<>(List.of("--interface=127.0.0.1"));
  private final List<String> outputs = new ArrayList<>(List.of("--output=-"));
  private Consumer<ByteBuffer> tap = datagram -> {};

  Broadcast(Path launcher, Path clip, double loss) {
    this.launcher = launcher;
    this.clip = clip;
    this.loss = loss;
  }

  Broadcast sealed(Path key) {
    shared.add("--key-file=" + key);
    return this;
  }

  Broadcast timedBy(PlayoutTimer timer) {
    outputs.add("--output=udp://" + timer.address());
    tap = timer::sent;
    return this;
  }

  /** Notes the usage so many seconds after the sender is ready, and ends the stream at the last. */
  Result play(int... seconds) throws IOException, InterruptedException {
    byte[] expected = Files.readAllBytes(clip);
    String reports = "127.0.0.1:" + LossyLink.freePort();
    try (LossyLink link = new LossyLink(loss, tap)) {
      LabProcess receiver = startReceiver(link, reports);
      LabProcess sender = startSender(link, reports);
      long startNanos = System.nanoTime();
      CompletableFuture<Output> checking =
          CompletableFuture.supplyAsync(() -> check(receiver.handle().getInputStream(), expected));
      List<Usage> sent = new ArrayList<>();
      List<Usage> received = new ArrayList<>();
      for (int at : seconds) {
        TimeUnit.NANOSECONDS.sleep(startNanos + TimeUnit.SECONDS.toNanos(at) - System.nanoTime());
        sent.add(Usage.of(sender));
        received.add(Usage.of(receiver));
      }
      sender.stop();
      receiver.awaitSuccess();
      long leftOut =
          numberAfter("INFO sent", sender.log()) - numberAfter("put out", receiver.log());
      Output output = checking.join();
      return new Result(sent, received, output.megabits, leftOut, output.bytes, output.rightBytes);
    }
  }

  private LabProcess startReceiver(LossyLink link, String reports)
      throws IOException, InterruptedException {
    List<String> words =
        new ArrayList<>(List.of("receive", "--feedback=" + reports, "--exit-on-end"));
    words.add("--group=" + Addresses.format(link.exit()));
    words.add("--sent-to=" + Addresses.format(link.entry()));
    words.addAll(outputs);
    words.addAll(shared);
    return SpeedCommand.launch(launcher, words);
  }

  private LabProcess startSender(LossyLink link, String reports)
      throws IOException, InterruptedException {
    List<String> words = new ArrayList<>(List.of("send", "--input=" + clip, "--loop"));
    words.add("--group=" + Addresses.format(link.entry()));
    words.addAll(List.of("--listen=" + reports, "--latency=" + LATENCY_MILLIS + "ms"));
    words.addAll(shared);
    return SpeedCommand.launch(launcher, words);
  }

  private static long numberAfter(String words, Path file) throws IOException {
    Matcher number = Pattern.compile(words + "\\s+(\\d+)").matcher(Files.readString(file));
    if (!number.find()) {
      throw new IOException(file + " has no number after \"" + words + "\"");
    }
    return Long.parseLong(number.group(1));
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
