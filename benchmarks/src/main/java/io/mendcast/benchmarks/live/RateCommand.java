package io.mendcast.benchmarks.live;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Viewer;
import io.mendcast.benchmarks.lab.Viewer.Picture;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/**
 * Narrows the link to a receiver without a word, and widens it again. A second receiver has a free
 * link and cannot be heard. It shows what was sent.
 */
@Command(name = "rate", description = "How the rate follows a link that narrows and returns.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class RateCommand implements Callable<Integer> {
  private static final int PICTURES_BEFORE = 60;
  private static final long SECOND = 1_000_000_000;

  // The course of a run, in seconds.
  private static final int NARROWS = 6;
  private static final int SETTLED = NARROWS + 3;
  private static final int RETURNS = NARROWS + 20;
  private static final int END = RETURNS + 18;

  /** The rate counts as back at this share of what it was, over so many seconds. */
  private static final double BACK = 0.95;

  private static final int BACK_SECONDS = 2;

  @Spec private CommandSpec spec;
  @Mixin private final LiveLab.Options options = new LiveLab.Options();

  @Option(names = "--link", paramLabel = "KBIT/S", description = "Its full rate. Default: 1300.")
  private int linkKbits = 1300;

  @Option(names = "--left", paramLabel = "PERCENT", description = "Of that rate. Default: 40.")
  private int leftPercent = 40;

  @Option(names = "--queue", paramLabel = "MS", description = "The link's. Default: 200.")
  private int queueMillis = 200;

  @Option(names = "--loss", paramLabel = "PERCENT", description = "Random, besides. Default: 0.")
  private int lossPercent;

  @Option(names = "--latency", paramLabel = "MS", description = "Default: 300.")
  private int latencyMillis = 300;

  /** The bytes that had been sent by each second. */
  private final List<Long> sentBytes = new ArrayList<>();

  /** When what was sent at the start of the run is played. */
  private long playedFromNanos;

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (LiveLab lab = new LiveLab(options)) {
      Host free = lab.addHost();
      lab.lan().mute(free);
      Viewer witness = lab.watch(free);
      Host behind = lab.addHost();
      Lan.impair(behind, LossModel.independent(lossPercent / 100.0).channel(1));
      lab.lan().capTowards(behind, linkKbits * 1e3, queueMillis);
      Viewer viewer = lab.watch(behind);
      LabProcess sender = lab.send("--latency", latencyMillis + "ms");
      viewer.awaitPictures(PICTURES_BEFORE);
      run(lab.lan(), behind, witness);
      sender.stop();
      report(witness.pictures(), viewer.pictures());
      printTotals("The witness", witness);
      printTotals("The receiver", viewer);
    }
    return 0;
  }

  private void run(Lan lan, Host behind, Viewer witness) throws IOException, InterruptedException {
    long startNanos = System.nanoTime();
    playedFromNanos = startNanos + latencyMillis * 1_000_000L;
    for (int second = 0; second <= END; second++) {
      TimeUnit.NANOSECONDS.sleep(startNanos + second * SECOND - System.nanoTime());
      if (second == NARROWS || second == RETURNS) {
        lan.capTowards(behind, second == NARROWS ? leftRate() : linkKbits * 1e3, queueMillis);
      }
      TimeUnit.NANOSECONDS.sleep(playedFromNanos + second * SECOND - System.nanoTime());
      sentBytes.add(Files.size(witness.process().output()));
    }
  }

  private void report(NavigableMap<Long, Picture> sent, Map<Long, Picture> seen) {
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "%d kbit/s, %d%% of it for %d s; a queue of %d ms, %d%% loss, a latency of %d ms%n",
        linkKbits, leftPercent, RETURNS - NARROWS, queueMillis, lossPercent, latencyMillis);
    for (int[] span : new int[][] {{SETTLED, SETTLED + 3}, {SETTLED, RETURNS}}) {
      out.printf(
          "From %d to %d s after the drop: %.1f%% of frames exact, on %.0f%% of what is left%n",
          span[0] - NARROWS,
          span[1] - NARROWS,
          100 * exactShare(sent, seen, span[0], span[1]),
          100 * rate(span[0], span[1]) / leftRate());
    }
    double before = rate(0, NARROWS);
    out.printf(
        "The rate of %.0f kbit/s is back %s%n",
        before / 1e3,
        IntStream.rangeClosed(RETURNS + BACK_SECONDS, END)
            .filter(second -> rate(second - BACK_SECONDS, second) >= BACK * before)
            .mapToObj(second -> (second - RETURNS) + " s after the link")
            .findFirst()
            .orElse("too late to see"));
    out.print("Each second, kbit/s and percent exact:");
    for (int second = 0; second < END; second++) {
      out.printf(
          "%s%.0f/%.0f",
          second == NARROWS || second == RETURNS ? " | " : " ",
          rate(second, second + 1) / 1e3,
          100 * exactShare(sent, seen, second, second + 1));
    }
    out.println();
    out.flush();
  }

  /** A witness that has left packets out shows wrong pictures itself, so the reader must know. */
  private void printTotals(String name, Viewer viewer) throws IOException {
    for (String line : Files.readAllLines(viewer.process().log())) {
      if (line.contains("put out ")) {
        spec.commandLine().getOut().println(name + " " + line.substring(line.indexOf("put out ")));
      }
    }
    spec.commandLine().getOut().flush();
  }

  /** Pictures that the encoder has left out count as not exact. */
  private double exactShare(
      NavigableMap<Long, Picture> sent, Map<Long, Picture> seen, int fromSecond, int toSecond) {
    long[] times = sent.keySet().stream().mapToLong(Long::longValue).toArray();
    long[] steps =
        IntStream.range(1, times.length).mapToLong(i -> times[i] - times[i - 1]).sorted().toArray();
    double step = (double) steps[steps.length / 2];
    long exact = 0;
    long due = 0;
    for (int i = 1; i < times.length; i++) {
      Picture picture = sent.ceilingEntry(times[i]).getValue();
      long nanos = picture.cameNanos() - playedFromNanos;
      if (nanos >= fromSecond * SECOND && nanos < toSecond * SECOND) {
        due += Math.max(1, Math.round((double) (times[i] - times[i - 1]) / step));
        exact += Viewer.hasExactly(seen, picture) ? 1 : 0;
      }
    }
    return (double) exact / (double) Math.max(1, due);
  }

  /** Returns that of the stream's TS packets, in bit/s. */
  private double rate(int fromSecond, int toSecond) {
    return 8.0
        * (double) (sentBytes.get(toSecond) - sentBytes.get(fromSecond))
        / (toSecond - fromSecond);
  }

  private double leftRate() {
    return linkKbits * 1e3 * leftPercent / 100;
  }
}
