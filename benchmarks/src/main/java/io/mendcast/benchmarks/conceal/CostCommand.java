package io.mendcast.benchmarks.conceal;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.concealment.Concealer;
import io.mendcast.concealment.ConcealmentWarmUp;
import io.mendcast.concealment.PreparedFrames;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * Times the two concealers of a receiver: the one that prepares pictures, and the one that plays.
 */
@Command(name = "speed", description = "The share of a core that concealment takes.")
final class CostCommand implements Callable<Integer> {
  private static final int DATAGRAM_BYTES = 7 * PACKET_BYTES;

  @Mixin private final Footage footage = new Footage();

  @Option(names = "--clip", description = "Default: 1080p, at 8 Mbit/s.")
  private String name = "1080p";

  @Option(names = "--loss", split = ",", description = "Shares left lost. Default: 0.005,0.")
  private List<Double> losses = List.of(0.005, 0.0);

  @Option(names = "--seeds", description = "How often the clip is played. Default: 6.")
  private int seeds = 6;

  @Override
  public Integer call() throws IOException {
    Clip clip = Footage.read(footage.file(name));
    double seconds = clip.durationNanos() / 1e9;
    System.out.printf(Locale.ROOT, "%s, %.1f Mbit/s%n", name, 8e-6 * clip.bytes().length / seconds);
    ConcealmentWarmUp.run();
    for (double loss : losses) {
      Mending played = new Mending(Mending.MotionSources.ALL);
      long[] longestNanos = new long[2];
      long before = cpuNanos();
      for (int seed = 1; seed <= seeds; seed++) {
        play(datagrams(clip, loss, seed), clip.durationNanos(), played, longestNanos);
      }
      System.out.printf(
          Locale.ROOT,
          "%.1f%% lost: %.1f%% of a core for %d frames; longest step %d ms ahead, %d ms in playout%n",
          100 * loss,
          100 * (cpuNanos() - before) / 1e9 / (seconds * seeds),
          played.totals().framesConcealed() + played.totals().framesReplaced(),
          longestNanos[0] / 1_000_000,
          longestNanos[1] / 1_000_000);
    }
    return 0;
  }

  private static List<byte[]> datagrams(Clip clip, double loss, int seed) {
    LossModel.Channel channel = LossModel.independent(loss).channel(seed);
    List<byte[]> datagrams = new ArrayList<>();
    for (int at = 0; at + DATAGRAM_BYTES <= clip.bytes().length; at += DATAGRAM_BYTES) {
      boolean lost = channel.drops() && at > 0;
      datagrams.add(
          lost ? Concealer.HOLE : Arrays.copyOfRange(clip.bytes(), at, at + DATAGRAM_BYTES));
    }
    return datagrams;
  }

  private static void play(List<byte[]> stream, long nanos, Mending played, long[] longestNanos) {
    PreparedFrames prepared = new PreparedFrames();
    List<Concealer> both =
        List.of(
            Concealer.preparing(prepared, new Mending(Mending.MotionSources.ALL)),
            Concealer.using(prepared, played, packets -> {}));
    int perSecond = (int) (stream.size() * 1e9 / nanos);
    for (int i = 0; i < stream.size(); i++) {
      List<byte[]> upcoming = stream.subList(i + 1, Math.min(stream.size(), i + 1 + perSecond));
      for (int which = 0; which < both.size(); which++) {
        long start = System.nanoTime();
        if (stream.get(i).length == 0) {
          both.get(which).gap();
        } else {
          both.get(which).play(stream.get(i), upcoming, nanos * i / stream.size());
        }
        longestNanos[which] = Math.max(longestNanos[which], System.nanoTime() - start);
      }
    }
  }

  /** Counts the whole process, so the collector and the compiler too. */
  private static long cpuNanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }
}
