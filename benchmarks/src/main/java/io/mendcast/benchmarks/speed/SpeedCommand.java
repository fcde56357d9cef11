package io.mendcast.benchmarks.speed;

import io.mendcast.benchmarks.lab.LabCommand;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.benchmarks.speed.Broadcast.Result;
import io.mendcast.benchmarks.speed.Broadcast.Usage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Measures each row of docs/measurements/speed.md, and says whether it meets its target. */
@Command(
    name = "benchmarks/speed",
    mixinStandardHelpOptions = true,
    description = "Measures real processes on the loopback interface. All rows take four minutes.")
public final class SpeedCommand implements Callable<Integer> {
  private static final Path ROOT = Path.of(System.getProperty("mendcast.root", "."));

  private static final Path FOLDER = ROOT.resolve("benchmarks/target/speed");
  private static final Path KEY = FOLDER.resolve("group.key");
  private static final int STARTS = 5;
  private static final int COLD_SECONDS = 6;

  /** By now the JIT has done most of its work. */
  private static final int SETTLED_SECONDS = 15;

  private enum Row {
    START,
    THROUGHPUT,
    COLD,
    FOOTPRINT,
    PLAYOUT
  }

  @Parameters(
      paramLabel = "ROW",
      description = "start, throughput, cold, footprint or playout. Default: all.")
  private List<Row> rows = List.of(Row.values());

  @Option(names = "--runs", paramLabel = "N", description = "Of the row cold. Default: 10.")
  private int runs = 10;

  @Option(
      names = "--launcher",
      paramLabel = "FILE",
      description = "Such as a bundle's bin/mendcast. Default: the checkout's.")
  private Path launcher = ROOT.resolve("mendcast");

  private boolean allMet = true;

  /** Exits with 0 if every target was met. */
  public static void main(String[] args) {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly)));
    System.exit(LabCommand.withShortErrors(new CommandLine(new SpeedCommand())).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Files.createDirectories(FOLDER);
    if (!Files.exists(KEY)) {
      Shell.run(List.of(launcher.toString(), "keygen", KEY.toString()), "check " + FOLDER);
    }
    for (Row row : rows) {
      System.out.println(row.name().toLowerCase(Locale.ROOT));
      switch (row) {
        case START -> start();
        case THROUGHPUT -> throughput();
        case COLD -> cold();
        case FOOTPRINT -> footprint();
        case PLAYOUT -> playout();
      }
    }
    return allMet ? 0 : 1;
  }

  private void start() throws IOException, InterruptedException {
    String group = "--group=239.77.6.3:" + LossyLink.freePort();
    String loopback = "--interface=127.0.0.1";
    String keyFile = "--key-file=" + KEY;
    String listen = "--listen=127.0.0.1:" + LossyLink.freePort();
    String upstream = "--upstream=127.0.0.1:" + LossyLink.freePort();
    for (List<String> command :
        List.of(
            List.of("send", "--input=" + clip(20), group, loopback, keyFile),
            List.of("receive", "--output=-", group, loopback, keyFile),
            List.of("proxy", listen, upstream, keyFile))) {
      double[] seconds = new double[STARTS];
      for (int i = 0; i < STARTS; i++) {
        long startNanos = System.nanoTime();
        LabProcess process = launch(launcher, command);
        seconds[i] = (System.nanoTime() - startNanos) / 1e9;
        process.handle().destroyForcibly().waitFor();
      }
      Arrays.sort(seconds);
      judge(
          seconds[STARTS / 2] < 1,
          "%s is ready in %.2f s; the slowest of %d took %.2f s"
              .formatted(command.get(0), seconds[STARTS / 2], STARTS, seconds[STARTS - 1]));
    }
  }

  private void throughput() throws IOException, InterruptedException {
    Result result = at300Megabits(10, 20);
    System.out.println("          sender: " + describe(result.sender(), 10));
    System.out.println("          receiver: " + describe(result.receiver(), 10));
  }

  /** The first seconds are the hardest, since the JIT then competes with the stream. */
  private void cold() throws IOException, InterruptedException {
    for (int run = 0; run < runs; run++) {
      at300Megabits(COLD_SECONDS);
    }
  }

  private Result at300Megabits(int... seconds) throws IOException, InterruptedException {
    Result result = new Broadcast(launcher, clip(300), 0.01).sealed(KEY).play(seconds);
    judge(result.megabits() >= 300 && result.identical(), describe(result));
    return result;
  }

  private void footprint() throws IOException, InterruptedException {
    int seconds = 30;
    Result result =
        new Broadcast(launcher, clip(20), 0.05)
            .sealed(KEY)
            .play(SETTLED_SECONDS, SETTLED_SECONDS + seconds);
    judge(result.identical(), describe(result));
    judgeFootprint("sender", result.sender(), seconds);
    judgeFootprint("receiver", result.receiver(), seconds);
  }

  private void judgeFootprint(String role, List<Usage> usage, int seconds) {
    judge(
        percentOfCore(usage, seconds) < 10 && usage.get(1).peakMegabytes() < 128,
        role + ": " + describe(usage, seconds));
  }

  private void playout() throws IOException, InterruptedException {
    try (PlayoutTimer timer = new PlayoutTimer()) {
      Result result = new Broadcast(launcher, clip(20), 0.05).timedBy(timer).play(25);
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

  /** Starts Mendcast, and waits until it is ready. Its log stays in the folder of the clips. */
  static LabProcess launch(Path launcher, List<String> words)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(words);
    command.add(0, launcher.toString());
    Path log = FOLDER.resolve(words.get(0) + ".log");
    Process process = new ProcessBuilder(command).redirectError(log.toFile()).start();
    return new LabProcess(words.get(0), process, log, Path.of("-")).awaitReady();
  }

  /** Returns the load between two samples that are so many seconds apart. */
  private static double percentOfCore(List<Usage> usage, int seconds) {
    return 100 * (usage.get(1).cpuSeconds() - usage.get(0).cpuSeconds()) / seconds;
  }

  private static String describe(List<Usage> usage, int seconds) {
    return "%.1f%% of a core, after %.1f s of CPU to settle; %.0f MB at most"
        .formatted(
            percentOfCore(usage, seconds), usage.get(0).cpuSeconds(), usage.get(1).peakMegabytes());
  }

  private static String describe(Result result) {
    return "%.1f Mbit/s, %s".formatted(result.megabits(), result.verdict());
  }

  private void judge(boolean met, String figure) {
    allMet &= met;
    System.out.println((met ? "  met     " : "  MISSED  ") + figure);
  }

  /** Returns two GOPs of noisy H.264 with B frames, at so many Mbit/s before the TS headers. */
  private static Path clip(int megabits) throws IOException {
    Path clip = FOLDER.resolve(megabits + ".ts");
    if (!Files.exists(clip)) {
      String options =
          "ffmpeg -nostdin -v error -y -f lavfi -i testsrc2=s=1280x720:r=30:d=2,noise=alls=40:allf=t"
              + " -c:v libx264 -preset ultrafast -g 30 -bf 2 -nal-hrd cbr"
              + " -b:v %1$dM -maxrate %1$dM -bufsize %2$dM -f mpegts";
      Path part = FOLDER.resolve("part.ts");
      List<String> command =
          new ArrayList<>(List.of(options.formatted(megabits, megabits / 10).split(" ")));
      command.add(part.toString());
      Shell.run(command, "it needs libx264");
      Files.move(part, clip);
    }
    return clip;
  }
}
