package io.mendcast.benchmarks.join;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import com.google.common.math.Quantiles;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.testkit.Browser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Option;

/** The {@code benchmarks/join} command. */
@Command(
    name = "benchmarks/join",
    description = "Times the first picture of a channel that a host has not joined.")
final class JoinCommand implements Callable<Integer> {
  private static final List<String> CHANNELS = List.of("news", "sport");
  private static final String SITE = "127.0.0.1:8080";

  /** A box has left a channel this long after its last player. */
  private static final long LEAVING_MILLIS = 3000;

  private static final int GOP_MILLIS = 2000;

  /** By then a sender has saved its budget, and a box has found the streams. */
  private static final long SETTLING_MILLIS = 6000;

  /** Clicks the link to a channel, and notes when a canvas that was not there before is painted. */
  private static final String CHANGE =
      """
      window.waited = null;
      {
        const before = [...document.querySelectorAll("canvas")], at = performance.now();
        addEventListener("painted", function note({ target }) {
          if (before.includes(target)) return;
          window.waited = performance.now() - at;
          removeEventListener("painted", note, true);
        }, true);
        document.querySelector("#channels a[href$='/%s/']").click();
      }
      """;

  private interface Join {
    long millis(int round) throws IOException, InterruptedException;
  }

  @Option(names = "--joins", paramLabel = "N", description = "For each row. Default: 12.")
  private int joins = 12;

  @Option(names = "--loss", paramLabel = "P", description = "At the box, like 0.05. Default: 0.")
  private double loss;

  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "Default: 720p H.264 at 4 Mbit/s with sound, and a GOP of 2 s.")
  private @Nullable Path input;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  private final String launcher = System.getProperty("mendcast.root", ".") + "/mendcast";
  private final SplittableRandom phases = new SplittableRandom();

  public static void main(String[] args) {
    System.exit(new CommandLine(new JoinCommand()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("mendcast-join");
    try {
      Path clip = input != null ? input.toAbsolutePath() : makeClip(folder.resolve("clip.ts"));
      measure(clip, List.of(), Files.createDirectory(folder.resolve("quick")));
      measure(
          clip, List.of("--unicast-budget=0%"), Files.createDirectory(folder.resolve("control")));
    } catch (IOException e) {
      System.out.println("FAILED: " + e.getMessage() + " (logs: " + folder + ")");
      return ExitCode.SOFTWARE;
    }
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    return ExitCode.OK;
  }

  private void measure(Path clip, List<String> flags, Path folder)
      throws IOException, InterruptedException {
    System.out.println("senders with " + (flags.isEmpty() ? "no flags" : String.join(" ", flags)));
    try (Lan lan = Lan.create()) {
      Host headEnd = lan.addHost("streams");
      Host box = lan.addHost("feedback");
      if (loss > 0) {
        Lan.impair(box, LossModel.independent(loss).channel(1));
      }
      for (String name : CHANNELS) {
        List<String> send =
            new ArrayList<>(
                List.of(launcher, "send", "--input=" + clip, "--loop", "--name=" + name));
        send.addAll(flags);
        headEnd.start(name, send, folder).awaitSaid("announcing", 1);
      }
      Thread.sleep(SETTLING_MILLIS);
      List<String> receive =
          List.of(launcher, "receive", "--name=" + CHANNELS.get(0), "--output=-");
      row("from the start of receive, in ffmpeg", round -> FirstPicture.ofPipe(box, receive));
      measureBox(box, folder);
    }
  }

  private void measureBox(Host box, Path folder) throws IOException, InterruptedException {
    LabProcess all =
        box.start("box", List.of(launcher, "receive", "--all", "--output=web://" + SITE), folder);
    all.awaitReady();
    Thread.sleep(SETTLING_MILLIS);
    row(
        "from a request to receive --all, in ffmpeg",
        round -> FirstPicture.ofUrl(box, "http://" + SITE + "/" + channel(round) + "/live.ts"));
    try (Browser browser = Browser.start(box.entering(), folder.resolve("profile"))) {
      browser.open("http://" + SITE + "/" + channel(1) + "/");
      browser.await("document.querySelector('canvas:not([hidden])')");
      row(
          "from a click, in the page",
          round -> {
            browser.evaluate(CHANGE.formatted(channel(round)));
            browser.await("window.waited");
            return browser.evaluate("window.waited").asLong();
          });
    }
  }

  private static String channel(int round) {
    return CHANNELS.get(round % CHANNELS.size());
  }

  private void row(String what, Join join) throws IOException, InterruptedException {
    List<Long> millis = new ArrayList<>();
    for (int round = 0; round < Math.max(1, joins); round++) {
      Thread.sleep(LEAVING_MILLIS + phases.nextInt(GOP_MILLIS));
      millis.add(join.millis(round));
    }
    System.out.printf(
        Locale.ROOT,
        "  %s: median %.0f ms, worst %d; all: %s%n",
        what,
        Quantiles.median().compute(millis),
        Collections.max(millis),
        millis);
  }

  private static Path makeClip(Path clip) throws IOException {
    String words =
        "ffmpeg -v error -f lavfi -i testsrc2=size=1280x720:rate=25 -f lavfi -i sine -t 12"
            + " -c:v libx264 -preset veryfast -b:v 4M -g 50 -sc_threshold 0 -c:a aac";
    List<String> command = new ArrayList<>(List.of(words.split(" ")));
    command.add(clip.toString());
    Shell.run(command, "install an ffmpeg with libx264, or give --input");
    return clip;
  }
}
