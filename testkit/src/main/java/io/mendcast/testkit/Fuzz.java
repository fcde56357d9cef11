package io.mendcast.testkit;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/**
 * Runs Jazzer from a test, in a JVM of its own. By default the run is short and seeded. With {@code
 * -Dfuzz.seconds=600} it is long and random, and keeps its corpus for the next time.
 *
 * <p>A target is a public class with {@code public static void fuzzerTestOneInput(byte[] data)}. It
 * fails by throwing, by taking 20 s over one input, or by filling a heap of 256 MB. The log, the
 * corpus and any failing input are in the module's {@code target/fuzz}.
 */
public final class Fuzz {
  private static final int SHORT_RUN_INPUTS = 3000;
  private static final int MAX_INPUT_BYTES = 16 * 1024;
  private static final int SPARE_SECONDS = 300;

  private Fuzz() {}

  /** Fuzzes the target, starting from the seeds, and fails with Jazzer's report on a finding. */
  public static void run(Class<?> target, List<byte[]> seeds)
      throws IOException, InterruptedException {
    run(target, seeds, SHORT_RUN_INPUTS);
  }

  /** The same for a slow target, whose short run takes only so many inputs. */
  public static void run(Class<?> target, List<byte[]> seeds, int shortRunInputs)
      throws IOException, InterruptedException {
    long seconds = Long.getLong("fuzz.seconds", 0);
    Path folder = Path.of("target", "fuzz", target.getSimpleName()).toAbsolutePath();
    Path corpus = Files.createDirectories(folder.resolve(seconds > 0 ? "corpus" : "short-run"));
    if (seconds == 0) {
      empty(corpus);
    }
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(corpus.resolve("seed-" + i), seeds.get(i));
    }
    Path log = folder.resolve("jazzer.log");
    Process jazzer =
        new ProcessBuilder(command(target, corpus, seconds, shortRunInputs))
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    try {
      boolean ended = jazzer.waitFor(seconds + SPARE_SECONDS, TimeUnit.SECONDS);
      List<String> lines = Files.readAllLines(log, ISO_8859_1);
      if (!ended || jazzer.exitValue() != 0) {
        List<String> tail = lines.subList(Math.max(0, lines.size() - 60), lines.size());
        throw new AssertionError("Jazzer failed; see " + log + "\n" + String.join("\n", tail));
      }
      lines.stream()
          .filter(line -> line.startsWith("Done "))
          .forEach(line -> System.out.println(target.getSimpleName() + ": " + line));
    } finally {
      jazzer.destroyForcibly();
    }
  }

  private static List<String> command(Class<?> target, Path corpus, long seconds, int inputs) {
    return List.of(
        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
        "-Xmx256m",
        "-Dmendcast.root=" + Needs.checkout(),
        "-XX:+UseSerialGC",
        "-XX:-OmitStackTraceInFastThrow",
        "-XX:TieredStopAtLevel=" + (seconds > 0 ? 4 : 1),
        "-cp",
        System.getProperty("java.class.path"),
        "com.code_intelligence.jazzer.Jazzer",
        "--target_class=" + target.getName(),
        "--instrumentation_includes=io.mendcast.**",
        "--custom_hook_includes=io.mendcast.**",
        "-max_len=" + MAX_INPUT_BYTES,
        "-timeout=20",
        // -Xmx is the limit. libFuzzer's own would count the peak of the JVM that starts it.
        "-rss_limit_mb=0",
        seconds > 0 ? "-seed=0" : "-seed=1",
        seconds > 0 ? "-max_total_time=" + seconds : "-runs=" + inputs,
        corpus.toString());
  }

  private static void empty(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      for (Path file : files.toList()) {
        Files.delete(file);
      }
    }
  }
}
