package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.ToDoubleFunction;

/** A long sealed stream to two lossy receivers, with Netty tracking every buffer. */
final class SoakDrill {
  private static final int SAMPLES = 20;

  /** What a stream holds varies with the moment of the sample. */
  private static final double HEAP_SLACK_MB = 1;

  /** The compiler keeps adding code for a while. */
  private static final double RESIDENT_SLACK = 1.1;

  private record Sample(double heapMb, double residentMb) {}

  private record Watched(LabProcess process, List<Sample> samples) {
    /** Returns the peak in the second or the fourth quarter; the first is for warming up. */
    double peak(int quarter, ToDoubleFunction<Sample> measure) {
      return samples.subList((quarter - 1) * SAMPLES / 4, quarter * SAMPLES / 4).stream()
          .mapToDouble(measure)
          .max()
          .orElseThrow();
    }
  }

  private SoakDrill() {}

  static String run(Testbed testbed, Duration length) throws IOException, InterruptedException {
    String key = testbed.keygen("group.key");
    testbed.setJavaOptions("-Dio.netty.leakDetection.level=paranoid");
    List<LabProcess> receivers =
        List.of(
            testbed.receive(testbed.receiverHost, Testbed.GROUP, key),
            testbed.receive(testbed.addLossyHost(), Testbed.GROUP, key));
    List<Watched> watched = new ArrayList<>();
    LabProcess sender =
        testbed.send(testbed.senderHost, testbed.input, Testbed.GROUP, "--loop", key);
    watched.add(new Watched(sender, new ArrayList<>()));
    receivers.forEach(receiver -> watched.add(new Watched(receiver, new ArrayList<>())));

    long startNanos = System.nanoTime();
    for (int i = 1; i <= SAMPLES; i++) {
      long dueNanos = startNanos + length.toNanos() / SAMPLES * i;
      Thread.sleep(Math.max(0, dueNanos - System.nanoTime()) / 1_000_000);
      for (Watched each : watched) {
        each.samples.add(
            new Sample(each.process.liveHeapMegabytes(), each.process.residentMegabytes()));
      }
    }

    int identical = 0;
    for (LabProcess receiver : receivers) {
      testbed.input.awaitWhole(receiver);
      identical += testbed.input.isLoopedBy(receiver) ? 1 : 0;
    }
    StringJoiner seen = new StringJoiner("\n  ");
    seen.add(
        "%d min, no leak, %d of %d outputs byte-identical; peaks of the 2nd and 4th quarter:"
            .formatted(length.toMinutes(), identical, receivers.size()));
    for (Watched each : watched) {
      seen.add(each.process.name() + ": " + requireFlat(each));
    }
    return seen.toString();
  }

  private static String requireFlat(Watched each) throws IOException {
    double heapBefore = each.peak(2, Sample::heapMb);
    double heap = each.peak(4, Sample::heapMb);
    double residentBefore = each.peak(2, Sample::residentMb);
    double resident = each.peak(4, Sample::residentMb);
    String figures =
        "live heap %.1f and %.1f MB, resident %.0f and %.0f MB"
            .formatted(heapBefore, heap, residentBefore, resident);
    each.process.requireSaid("LEAK", 0);
    each.process.require(
        heap <= heapBefore + HEAP_SLACK_MB && resident <= residentBefore * RESIDENT_SLACK,
        "grew: " + figures);
    return figures;
  }
}
