package io.mendcast.benchmarks.live;

import io.mendcast.benchmarks.conceal.StrictDecoders;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.PortSwitch;
import io.mendcast.benchmarks.live.Viewer.Picture;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Cuts one of two receivers off again and again, and counts the frames until it has recovered. */
@Command(name = "outage", description = "How soon the picture is exact again after an outage.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class OutageCommand implements Callable<Integer> {
  private static final int PICTURES_BEFORE = 60;

  /** The link works for this long after each outage, and for up to half as long again. */
  private static final int REST_MILLIS = 1500;

  @Spec private CommandSpec spec;
  @Mixin private final StreamOptions stream = new StreamOptions();

  @Option(names = "--trials", paramLabel = "N", description = "Default: 40.")
  private int trials = 40;

  @Option(names = "--outage", paramLabel = "MS", description = "Default: 250.")
  private int outageMillis = 250;

  @Option(names = "--latency", paramLabel = "MS", description = "Default: 150.")
  private int latencyMillis = 150;

  @Option(names = "--proxy", description = "Let the receivers report through a proxy.")
  private boolean proxied;

  /** When the link went, and when it was back. */
  private record Outage(long fromNanos, long toNanos) {}

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (LiveLab lab = new LiveLab()) {
      String[] feedback = proxied ? new String[] {lab.proxy()} : new String[0];
      Viewer intact = lab.watch(lab.addHost(), feedback);
      Host unlucky = lab.addHost();
      Viewer cutOff = lab.watch(unlucky, feedback);
      PortSwitch port = lab.lan().portSwitch(unlucky, lab.file("bridge.log"));
      LabProcess sender = stream.send(lab, "--latency", latencyMillis + "ms");
      cutOff.awaitPictures(PICTURES_BEFORE);
      List<Outage> outages = interrupt(port);
      LiveLab.stop(sender);
      report(outages, List.copyOf(intact.intactPictures().values()), cutOff.pictures());
      reportStrictly(Files.readAllBytes(cutOff.process().output()));
    }
    return 0;
  }

  private List<Outage> interrupt(PortSwitch port) throws IOException, InterruptedException {
    SplittableRandom random = new SplittableRandom(1);
    List<Outage> outages = new ArrayList<>();
    for (int trial = 0; trial < trials; trial++) {
      long fromNanos = System.nanoTime();
      port.setForwarding(false);
      Thread.sleep(outageMillis);
      outages.add(new Outage(fromNanos, System.nanoTime()));
      port.setForwarding(true);
      Thread.sleep(REST_MILLIS + random.nextInt(REST_MILLIS / 2));
    }
    return outages;
  }

  private void report(List<Outage> outages, List<Picture> sent, Map<Long, Picture> seen)
      throws IOException {
    List<Double> played = new ArrayList<>();
    List<Double> millis = new ArrayList<>();
    List<Double> encoded = new ArrayList<>();
    for (Outage outage : outages) {
      long endNanos = outage.toNanos() + REST_MILLIS * 1_000_000L;
      List<Picture> span =
          sent.stream()
              .filter(each -> each.cameNanos() > outage.fromNanos() && each.cameNanos() < endNanos)
              .toList();
      int healed = span.size();
      while (healed > 0 && Viewer.hasExactly(seen, span.get(healed - 1))) {
        healed--;
      }
      if (healed == span.size()) {
        throw new IOException("the picture was still not exact " + REST_MILLIS + " ms later");
      }
      List<Picture> upToExact = span.subList(0, healed + 1);
      played.add(countAfter(upToExact, outage.toNanos()));
      encoded.add(countAfter(upToExact, outage.toNanos() + latencyMillis * 1_000_000L));
      millis.add(Math.max(0, span.get(healed).cameNanos() - outage.toNanos()) / 1e6);
    }
    PrintWriter out = spec.commandLine().getOut();
    out.printf(
        "%d outages of %d ms at a latency of %d ms, reported %s%n",
        trials, outageMillis, latencyMillis, proxied ? "through a proxy" : "directly");
    out.println("From the link's return to the first picture that is exact for good:");
    out.println("  frames played, with that one: " + Spread.of(played, 0));
    out.println("  frames sent, with that one: " + Spread.of(encoded, 0));
    out.println("  milliseconds, until it is played: " + Spread.of(millis, 0));
    out.println("Frames played in each trial: " + played.stream().map(Double::intValue).toList());
    out.flush();
  }

  private void reportStrictly(byte[] output) throws IOException {
    try (StrictDecoders strict = new StrictDecoders(LiveLab.CHECKOUT)) {
      StrictDecoders.Outcome outcome = strict.openH264(output);
      PrintWriter out = spec.commandLine().getOut();
      out.printf(
          "OpenH264 without its concealment: %d frames and %d errors%n",
          outcome.frames(), outcome.errors());
      out.flush();
    }
  }

  private static double countAfter(List<Picture> pictures, long nanos) {
    return (double) pictures.stream().filter(each -> each.cameNanos() > nanos).count();
  }
}
