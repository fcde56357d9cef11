package io.mendcast.benchmarks.conceal;

import com.google.common.math.StatsAccumulator;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.picture.VideoDecoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Compares a decoder's picture with holes left, and with holes concealed. */
@Command(name = "gain", description = "The gain in Y-PSNR over the decoder's own concealment.")
final class GainCommand implements Callable<Integer> {

  @Mixin private final Footage footage = new Footage();

  @Parameters(
      paramLabel = "CLIP",
      description = "A file, ref, ippp, sliced, cavlc, 720p, mpeg2, hevc, or all of --media.")
  private List<String> names = List.of("ref", "ippp", "sliced", "cavlc", "720p");

  @Option(names = "--loss", description = "The share of datagrams lost. Default: 0.02.")
  private double loss = 0.02;

  @Option(names = "--burst", description = "The mean length of a run of losses. Default: 1.")
  private double burst = 1;

  @Option(names = "--seeds", description = "How many patterns of loss. Default: 6.")
  private int seeds = 6;

  @Option(names = "--decoder", description = "ffmpeg or vlc. Default: ffmpeg.")
  private VideoDecoder decoder = VideoDecoder.FFMPEG;

  @Option(names = "--strict", description = "Also count the outputs that strict decoders play.")
  private boolean strict;

  @Override
  public Integer call() throws IOException {
    try (StrictDecoders decoders = strict ? new StrictDecoders(footage.checkout()) : null) {
      for (String name : names.equals(List.of("all")) ? footage.all() : names) {
        try {
          System.out.printf(
              "%-42s %s%n", name, measure(Footage.read(footage.file(name)), decoders));
        } catch (IOException e) {
          if (!names.contains("all")) {
            throw e;
          }
          System.out.printf("%-42s not measured: %s%n", name, e.getMessage());
        }
      }
    }
    return 0;
  }

  private String measure(Clip clip, @Nullable StrictDecoders decoders) throws IOException {
    StatsAccumulator left = new StatsAccumulator();
    StatsAccumulator gain = new StatsAccumulator();
    List<byte[]> outputs = new ArrayList<>();
    try (Viewing viewing = new Viewing(clip, decoder)) {
      for (int seed = 1; seed <= seeds; seed++) {
        ReceivedClip received = Viewing.withLosses(clip, new LossModel(loss, burst), seed);
        byte[] concealed = Viewing.concealed(received);
        outputs.add(concealed);
        double plain = viewing.meanDecibels(received.bytes());
        left.add(plain);
        gain.add(viewing.meanDecibels(concealed) - plain);
      }
    }
    String line =
        String.format(
            Locale.ROOT,
            "holes left %4.1f dB, gain %+5.2f +/-%.2f, least %+5.2f",
            left.mean(),
            gain.mean(),
            seeds > 1 ? gain.sampleStandardDeviation() / Math.sqrt(seeds) : 0,
            gain.min());
    if (decoders == null) {
      return line;
    }
    int frames = decoders.ffmpeg(clip.bytes()).frames();
    return line
        + played(", strict ffmpeg", decoders::ffmpeg, clip, frames, outputs)
        + played(", OpenH264", decoders::openH264, clip, frames, outputs);
  }

  private interface Strict {
    StrictDecoders.Outcome play(byte[] stream) throws IOException;
  }

  /**
   * Counts the outputs that have all so many frames, and no more complaints than the clip itself.
   */
  private static String played(
      String name, Strict decoder, Clip clip, int frames, List<byte[]> outputs) throws IOException {
    StrictDecoders.Outcome original = decoder.play(clip.bytes());
    if (frames == 0 || original.frames() != frames) {
      return name + " cannot play it even without loss";
    }
    int whole = 0;
    for (byte[] output : outputs) {
      StrictDecoders.Outcome outcome = decoder.play(output);
      whole +=
          outcome.frames() == original.frames() && outcome.errors() <= original.errors() ? 1 : 0;
    }
    return "%s %d of %d".formatted(name, whole, outputs.size());
  }
}
