package io.mendcast.benchmarks.speed;

import io.mendcast.benchmarks.speed.Broadcast.Result;
import io.mendcast.benchmarks.speed.Broadcast.Sample;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.function.Function;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures each row of docs/measurements/speed.md, and says whether it meets its target. */
@Command(
    name = "benchmarks/speed",
    mixinStandardHelpOptions = true,
    description = "Measures real processes on the loopback interface. All rows take eight minutes.")
public final class SpeedCommand implements Callable<Integer> {
  private static final int STARTS = 5;
  private static final int COLD_SECONDS = 6;

  /** By now the JIT has done most of its work. */
  private static final int SETTLED_SECONDS = 15;

  private enum Row {
    START,
    THROUGHPUT,
    COLD,
    FOOTPRINT,
    RATE,
    DURATION,
    PLAYOUT
  }

  private record Role(String name, Function<Sample, MeasuredProcess.Usage> usage) {
    double cpuSeconds(Result result, int sample) {
      return usage.apply(result.samples().get(sample)).cpuSeconds();
    }

    double megabytes(Result result, int sample) {
      return usage.apply(result.samples().get(sample)).peakMegabytes();
    }

    /** Returns the percentage of a core between the two samples. */
    double load(Result result) {
      int seconds = result.samples().get(1).seconds() - result.samples().get(0).seconds();
      return 100 * (cpuSeconds(result, 1) - cpuSeconds(result, 0)) / seconds;
    }
  }

  private static final List<Role> ROLES =
      List.of(new Role("sender", Sample::sender), new Role("receiver", Sample::receiver));

  @Parameters(
      paramLabel = "ROW",
      description = "start, throughput, cold, footprint, rate, duration or playout. Default: all.")
  private List<Row> rows = List.of(Row.values());

  @Option(names = "--runs", paramLabel = "N", description = "Of the row cold. Default: 10.")
  private int runs = 10;

  private final Path root = Path.of(System.getProperty("mendcast.root", "."));
  private final Path folder = root.resolve("benchmarks/target/speed");
  private final Path key = folder.resolve("group.key");
  private boolean allMet = true;

  /** Exits with 0 if every target was met. */
  public static void main(String[] args) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
    System.exit(
        new CommandLine(new SpeedCommand())
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setExecutionExceptionHandler(
                (e, command, parsed) -> {
                  System.err.println("speed: " + e.getMessage());
                  return 1;
                })
            .execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Files.createDirectories(folder);
    if (!Files.exists(key)) {
      run(List.of(root.resolve("mendcast").toString(), "keygen", key.toString()));
    }
    for (Row row : rows) {
      System.out.println(row.name().toLowerCase(Locale.ROOT));
      switch (row) {
        case START -> start();
        case THROUGHPUT -> throughput();
        case COLD -> cold();
        case FOOTPRINT -> footprint();
        case RATE -> rate();
        case DURATION -> duration();
        case PLAYOUT -> playout();
      }
    }
    return allMet ? 0 : 1;
  }

  private void start() throws IOException, InterruptedException {
    String group = "--group=239.77.6.3:" + LossyLink.freePort();
    String loopback = "--interface=127.0.0.1";
    String keyFile = "--key-file=" + key;
    String listen = "--listen=127.0.0.1:" + LossyLink.freePort();
    String upstream = "--upstream=127.0.0.1:" + LossyLink.freePort();
    for (List<String> command :
        List.of(
            List.of("send", "--input=" + clip(20), group, loopback, keyFile),
            List.of("receive", "--output=-", group, loopback, keyFile),
            List.of("proxy", listen, upstream, keyFile))) {
      double[] seconds = new double[STARTS];
      for (int i = 0; i < STARTS; i++) {
        try (MeasuredProcess measured = MeasuredProcess.start(command)) {
          seconds[i] = measured.secondsToReady();
        }
      }
      Arrays.sort(seconds);
      judge(
          seconds[STARTS / 2] < 1,
          "%s is ready in %.2f s; the slowest of %d took %.2f s"
              .formatted(command.get(0), seconds[STARTS / 2], STARTS, seconds[STARTS - 1]));
    }
  }

  private void throughput() throws IOException, InterruptedException {
    for (int millis : new int[] {Broadcast.LATENCY_MILLIS, 2 * Broadcast.LATENCY_MILLIS}) {
      Result result = new Broadcast(clip(300), 0.01).sealed(key).withLatency(millis).play(10, 20);
      judge(result.megabits() >= 300 && result.identical(), millis + " ms: " + describe(result));
      for (Role role : ROLES) {
        System.out.printf(
            "          %s: %.1f%% of a core, %.0f MB%n",
            role.name, role.load(result), role.megabytes(result, 1));
      }
    }
  }

  /** The first seconds are the hardest, since the JIT then competes with the stream. */
  private void cold() throws IOException, InterruptedException {
    for (int run = 0; run < runs; run++) {
      Result result = new Broadcast(clip(300), 0.01).sealed(key).play(COLD_SECONDS);
      judge(
          result.megabits() >= 300 && result.identical(),
          "%s; the sender took %.1f s of CPU, and the receiver %.1f"
              .formatted(
                  describe(result),
                  ROLES.get(0).cpuSeconds(result, 0),
                  ROLES.get(1).cpuSeconds(result, 0)));
    }
  }

  private void footprint() throws IOException, InterruptedException {
    Result result = play(20, SETTLED_SECONDS, 45);
    for (Role role : ROLES) {
      judge(
          role.load(result) < 10 && role.megabytes(result, 1) < 128,
          "%s: %.1f%% of a core after the first %d s, which took %.1f s of CPU; %.0f MB at most"
              .formatted(
                  role.name,
                  role.load(result),
                  SETTLED_SECONDS,
                  role.cpuSeconds(result, 0),
                  role.megabytes(result, 1)));
    }
  }

  private void rate() throws IOException, InterruptedException {
    Result slow = play(20, SETTLED_SECONDS, 25);
    Result fast = play(200, SETTLED_SECONDS, 25);
    double bufferMegabytes = (fast.megabits() - slow.megabits()) / 8e3 * Broadcast.LATENCY_MILLIS;
    for (Role role : ROLES) {
      double cpu = role.load(fast) / role.load(slow);
      double more = role.megabytes(fast, 1) - role.megabytes(slow, 1);
      judge(
          cpu <= 10,
          "%s: %.1f times the CPU; %.0f MB more, or %.1f times what a latency of stream grew by"
              .formatted(role.name, cpu, more, more / bufferMegabytes));
    }
  }

  private void duration() throws IOException, InterruptedException {
    Result result = play(20, 12, 120);
    for (Role role : ROLES) {
      double cpu = role.cpuSeconds(result, 1) / role.cpuSeconds(result, 0);
      double memory = role.megabytes(result, 1) / role.megabytes(result, 0);
      judge(
          cpu <= 10 && role.megabytes(result, 1) < 128,
          "%s: %.1f times the CPU and %.2f times the memory (%.0f MB) in 120 s as in 12"
              .formatted(role.name, cpu, memory, role.megabytes(result, 1)));
    }
  }

  private void playout() throws IOException, InterruptedException {
    try (PlayoutTimer timer = new PlayoutTimer()) {
      Result result = new Broadcast(clip(20), 0.05).timedBy(timer).play(25);
      judge(result.identical(), describe(result));
      double[] errors = timer.errorsMillis();
      double share = (double) Arrays.stream(errors).filter(ms -> ms <= 5).count() / errors.length;
      judge(
          share >= 0.99,
          "%.2f%% of %d packets within 5 ms; median %.2f ms, 99th percentile %.2f, worst %.1f"
              .formatted(
                  100 * share,
                  errors.length,
                  errors[errors.length / 2],
                  errors[errors.length * 99 / 100],
                  errors[errors.length - 1]));
    }
  }

  private Result play(int megabits, int... seconds) throws IOException, InterruptedException {
    Result result = new Broadcast(clip(megabits), 0.05).sealed(key).play(seconds);
    judge(result.identical(), describe(result));
    return result;
  }

  private static String describe(Result result) {
    return "%.1f Mbit/s, %s".formatted(result.megabits(), result.verdict());
  }

  private void judge(boolean met, String figure) {
    allMet &= met;
    System.out.println((met ? "  met     " : "  MISSED  ") + figure);
  }

  /** Returns two GOPs of noisy H.264 with B frames, at so many Mbit/s before the TS headers. */
  private Path clip(int megabits) throws IOException, InterruptedException {
    Path clip = folder.resolve(megabits + ".ts");
    if (!Files.exists(clip)) {
      String options =
          "ffmpeg -nostdin -v error -y -f lavfi -i testsrc2=s=1280x720:r=30:d=2,noise=alls=40:allf=t"
              + " -c:v libx264 -preset ultrafast -g 30 -bf 2 -nal-hrd cbr"
              + " -b:v %1$dM -maxrate %1$dM -bufsize %2$dM -f mpegts";
      Path part = folder.resolve("part.ts");
      List<String> command =
          new ArrayList<>(List.of(options.formatted(megabits, megabits / 10).split(" ")));
      command.add(part.toString());
      run(command);
      Files.move(part, clip);
    }
    return clip;
  }

  private static void run(List<String> command) throws IOException, InterruptedException {
    Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
    byte[] said = process.getInputStream().readAllBytes();
    if (process.waitFor() != 0) {
      System.err.writeBytes(said);
      throw new IOException(command.get(0) + " failed; its output is above");
    }
  }
}
