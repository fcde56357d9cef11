package io.mendcast.benchmarks.conceal;

import com.google.common.math.StatsAccumulator;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.picture.VideoDecoder;
import java.io.IOException;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * What boundary matching would add, if the receiver had a decoder. The stream is concealed and
 * decoded, and then concealed again with vectors that are chosen on those samples.
 */
@Command(name = "boundary", description = "What boundary matching on decoded pixels would add.")
final class BoundaryCommand implements Callable<Integer> {
  @Mixin private final Footage footage = new Footage();

  @Parameters(paramLabel = "CLIP", description = "H.264 without B frames. Default: ippp sliced.")
  private List<String> names = List.of("ippp", "sliced");

  @Option(names = "--loss", description = "The share of datagrams lost. Default: 0.02.")
  private double loss = 0.02;

  @Option(names = "--seeds", description = "How many patterns of loss. Default: 6.")
  private int seeds = 6;

  @Override
  public Integer call() throws IOException {
    for (String name : names) {
      Clip clip = Footage.read(footage.file(name));
      if (clip.index().frames().stream().anyMatch(frame -> frame.type() == FrameType.B)) {
        throw new IOException(name + " has B frames; give a clip without");
      }
      measure(clip)
          .forEach(
              (method, gain) ->
                  System.out.printf(
                      Locale.ROOT,
                      "%-10s %-10s adds %+5.2f +/-%.2f dB%n",
                      name,
                      method.name().toLowerCase(Locale.ROOT),
                      gain.mean(),
                      seeds > 1 ? gain.sampleStandardDeviation() / Math.sqrt(seeds) : 0));
    }
    return 0;
  }

  private Map<BoundaryMatching.Method, StatsAccumulator> measure(Clip clip) throws IOException {
    Map<BoundaryMatching.Method, StatsAccumulator> gains =
        new EnumMap<>(BoundaryMatching.Method.class);
    List<Long> times = clip.index().frames().stream().map(Frame::pts).toList();
    try (Viewing viewing = new Viewing(clip, VideoDecoder.FFMPEG)) {
      byte[] original = viewing.luma(clip.bytes());
      for (int seed = 1; seed <= seeds; seed++) {
        ReceivedClip received = Viewing.withLosses(clip, new LossModel(loss, 1), seed);
        byte[] concealed = Viewing.concealed(received);
        double without = viewing.meanDecibels(concealed);
        byte[] luma = viewing.luma(concealed);
        for (BoundaryMatching.Method method : BoundaryMatching.Method.values()) {
          byte[] matched =
              received.concealed(Viewing.LATENCY, matching(method, luma, original, times));
          gains
              .computeIfAbsent(method, any -> new StatsAccumulator())
              .add(viewing.meanDecibels(matched) - without);
        }
      }
    }
    return gains;
  }

  private static Mending matching(
      BoundaryMatching.Method method, byte[] luma, byte[] original, List<Long> times) {
    Mending mending = new Mending(Mending.MotionSources.ALL);
    mending.reviseVectors(
        (pts, arrived, distance, guessed) -> {
          int width = 16 * arrived.width();
          int height = 16 * arrived.height();
          if (luma.length != times.size() * width * height) {
            throw new IllegalStateException(
                "frames are missing, or their size is no multiple of 16");
          }
          int index = times.indexOf(pts);
          return index < 1
              ? guessed
              : new BoundaryMatching(
                      method,
                      new Luma(
                          method == BoundaryMatching.Method.CEILING ? original : luma,
                          index,
                          width,
                          height),
                      new Luma(luma, index - 1, width, height),
                      arrived,
                      guessed)
                  .choose(distance);
        });
    return mending;
  }
}
