package io.mendcast.benchmarks.conceal;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.simulator.picture.VideoDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Draws one frame three times: as sent, with its holes left, and with them concealed. */
@Command(name = "picture", description = "A frame as sent, with holes left, and concealed.")
@SuppressWarnings("NullAway.Init") // picocli fills in the parameter.
final class PictureCommand implements Callable<Integer> {
  /** A pan across a fractal, which needs nobody's footage. */
  private static final String SOURCE =
      "mandelbrot=s=1280x720:start_scale=0.02:end_scale=0.02:maxiter=400,trim=end_frame=1,"
          + "loop=119:1,setpts=N/30/TB,crop=480:272:400+300*sin(n/25):224+150*cos(n/20)";

  @Mixin private final Footage footage = new Footage();

  @Parameters(paramLabel = "FILE.jpg")
  private Path output;

  @Option(names = "--clip", description = "Default: a synthetic one.")
  private @Nullable String name;

  @Override
  public Integer call() throws IOException {
    Path folder = Files.createTempDirectory("mendcast-picture");
    try {
      Path source = name != null ? footage.file(name) : folder.resolve("source.ts");
      if (name == null) {
        Footage.ffmpeg(
            List.of("-f", "lavfi", "-i", SOURCE),
            "-r 30 -pix_fmt yuv420p -c:v libx264 -threads 1 -g 30 -crf 20",
            source);
      }
      draw(Footage.read(source), folder);
    } finally {
      MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
    }
    return 0;
  }

  /** Of the frames that concealment changes, it takes the one with the median gain. */
  private void draw(Clip clip, Path folder) throws IOException {
    ReceivedClip received = Viewing.withLosses(clip, LossModel.independent(0.02), 1);
    List<byte[]> streams = List.of(clip.bytes(), received.bytes(), Viewing.concealed(received));
    try (Viewing viewing = new Viewing(clip, VideoDecoder.FFMPEG)) {
      double[] left = viewing.decibels(streams.get(1));
      double[] concealed = viewing.decibels(streams.get(2));
      List<Integer> changed =
          IntStream.range(0, left.length)
              .filter(frame -> left[frame] != concealed[frame])
              .boxed()
              .sorted(Comparator.comparingDouble(frame -> concealed[frame] - left[frame]))
              .toList();
      int frame = changed.isEmpty() ? 0 : changed.get(changed.size() / 2);
      List<String> inputs = new ArrayList<>();
      for (byte[] stream : streams) {
        Path still = folder.resolve(inputs.size() + ".jpg");
        inputs.addAll(List.of("-i", Files.write(still, viewing.still(stream, frame)).toString()));
      }
      Footage.ffmpeg(
          inputs, "-filter_complex [0]pad=iw+8[a];[1]pad=iw+8[b];[a][b][2]hstack=3 -q:v 4", output);
      System.out.printf(
          Locale.ROOT,
          "frame %d: %.1f dB, and %.1f concealed%n",
          frame,
          left[frame],
          concealed[frame]);
    }
  }
}
