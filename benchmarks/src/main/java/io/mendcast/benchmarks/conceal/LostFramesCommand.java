package io.mendcast.benchmarks.conceal;

import com.google.common.math.StatsAccumulator;
import io.mendcast.codec.frames.Frame;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.picture.VideoDecoder;
import java.io.IOException;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The experiment of the thesis's chapter 3: a P frame is lost whole, and each source stands in. */
@Command(
    name = "frames",
    description = "Whole frames lost: each source of motion against frame copy.")
final class LostFramesCommand implements Callable<Integer> {
  @Mixin private final Footage footage = new Footage();

  @Option(names = "--clip", description = "One without B frames. Default: ippp.")
  private String name = "ippp";

  @Option(
      names = "--places",
      split = ",",
      description = "Which frame after each key frame is lost, in turn. Default: 5,10,15,20,25.")
  private List<Integer> places = List.of(5, 10, 15, 20, 25);

  @Override
  public Integer call() throws IOException {
    Clip clip = Footage.read(footage.file(name));
    List<Frame> frames = clip.index().frames();
    try (Viewing viewing = new Viewing(clip, VideoDecoder.FFMPEG)) {
      double copy = 0;
      for (Mending.MotionSources sources : Mending.MotionSources.values()) {
        StatsAccumulator scores = new StatsAccumulator();
        for (int place : places) {
          List<Frame> lost =
              frames.stream()
                  .filter(frame -> frame.isKey() && frame.id() + place + 1 < frames.size())
                  .map(key -> frames.get((int) key.id() + place))
                  .toList();
          BitSet packets = new BitSet();
          lost.forEach(
              frame -> packets.set((int) frame.firstPacket(), (int) frame.lastPacket() + 1));
          double[] decibels =
              viewing.decibels(
                  Viewing.without(clip, packets).concealed(Viewing.LATENCY, new Mending(sources)));
          lost.forEach(frame -> scores.add(decibels[(int) frame.id()]));
        }
        copy = sources == Mending.MotionSources.NONE ? scores.mean() : copy;
        System.out.printf(
            Locale.ROOT,
            "%-12s %4.1f dB over %d lost frames, %+5.2f%n",
            label(sources),
            scores.mean(),
            scores.count(),
            scores.mean() - copy);
      }
    }
    return 0;
  }

  private static String label(Mending.MotionSources sources) {
    return switch (sources) {
      case NONE -> "frame copy";
      case CAUSAL -> "causal";
      case ANTI_CAUSAL -> "anti-causal";
      case ALL -> "combined";
    };
  }
}
