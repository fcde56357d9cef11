package io.mendcast.benchmarks.encode;

import static io.mendcast.benchmarks.encode.EncodeCommand.LATENCY;

import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderStats;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.LiveSimulation;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What key frames do to a still picture, frame by frame, at a viewer who is there all the time. */
@Command(name = "still", description = "Follow a slide's sharpness while viewers join.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class StillCommand implements Callable<Integer> {
  /** The first picture is given this long to become sharp. */
  private static final double SETTLING_SECONDS = 8;

  /** A picture this near to its settled value counts as sharp. */
  private static final double TOLERANCE_DB = 2;

  private static final int VIEWERS = 3;
  private static final Duration LINK_QUEUE = Duration.ofMillis(100);
  private static final Pattern PSNR = Pattern.compile("psnr_y:(\\S+)");

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--letters", description = "Their size in pixels. Default: ${DEFAULT-VALUE}.")
  private int letters = 28;

  @Option(names = "--speaker", description = "Show a speaker in a corner of the slide.")
  private boolean speaker;

  @Option(names = "--clip", description = "A picture or a clip to repeat, in place of the slide.")
  private String clip = "";

  @Option(names = "--encode", description = "Default: ${DEFAULT-VALUE}.")
  private VideoCodec codec = VideoCodec.H264;

  @Option(names = "--bitrate", description = "In bit/s. Default: ${DEFAULT-VALUE}.")
  private double bitrate = 3e6;

  @Option(names = "--loss", description = "A share. Default: ${DEFAULT-VALUE}.")
  private double loss;

  @Option(
      names = "--link",
      description = "A rate that the sender is told, in bit/s. Default: none.")
  private double linkRate = Double.POSITIVE_INFINITY;

  @Option(names = "--seconds", description = "Default: ${DEFAULT-VALUE}.")
  private double seconds = 74;

  @Option(names = "--join", split = ",", description = "Seconds. Default: ${DEFAULT-VALUE}.")
  private List<Double> joinSeconds = List.of(68.0);

  @Override
  public Integer call() throws IOException {
    try (SourceVideo source =
        clip.isEmpty() ? sources.slide(letters, speaker) : sources.open(clip)) {
      double rate = source.format().frameRate();
      NavigableSet<Integer> joins = new TreeSet<>();
      joinSeconds.forEach(second -> joins.add((int) (second * rate)));
      LiveSimulation.Outcome outcome =
          simulation(source).run(1, (int) (seconds * rate), joins, share -> {});
      byte[] output =
          outcome
              .result()
              .pictures()
              .get(0)
              .concealed(LATENCY, new Mending(Mending.MotionSources.ALL));
      print(psnr(source, output), joins, rate);
      EncoderStats made = outcome.encoder();
      say(
          "%d key frames, the largest of %d kB; %d pictures dropped; %.0f kbit/s",
          made.keyFrames(),
          made.events().stream().mapToInt(EncoderStats.Event::bytes).max().orElse(0) / 1000,
          made.droppedFrames(),
          (double) made.bytes() * Byte.SIZE / seconds / 1000);
    }
    return 0;
  }

  private LiveSimulation simulation(SourceVideo source) {
    SenderSettings.Builder sender =
        SenderSettings.builder(Scenario.GROUP).latency(LATENCY).encodedRate(bitrate);
    NetworkConditions network =
        NetworkConditions.lan(NetworkConditions.Loss.of(LossModel.independent(loss)));
    if (Double.isFinite(linkRate)) {
      sender.linkRate(linkRate);
      network = network.withLink(linkRate, LINK_QUEUE);
    }
    return new LiveSimulation(
        source,
        new EncoderSettings(bitrate, Recovery.AUTO, EncoderSettings.ANY_LAYERS, 1, LATENCY)
            .withCodec(codec),
        sender.build(),
        VIEWERS,
        network,
        0);
  }

  private void print(double[] psnr, NavigableSet<Integer> joins, double rate) throws IOException {
    int start = (int) (SETTLING_SECONDS * rate);
    if (joins.first() <= start || joins.last() >= psnr.length) {
      throw new IOException("--join must be after the first 8 seconds, and before the end");
    }
    double[] quiet = Arrays.stream(psnr, start, joins.first()).sorted().toArray();
    double settled = quiet[quiet.length / 2];
    say(
        "settled at %.1f dB; the worst frame in %.0f s has %.1f dB",
        settled, quiet.length / rate, quiet[0]);
    for (int join : joins) {
      int end = join == joins.last() ? psnr.length : joins.tailSet(join, false).first();
      int[] blurred =
          IntStream.range(join, end)
              .filter(frame -> psnr[frame] < settled - TOLERANCE_DB)
              .toArray();
      // Only the first run of blurred frames is the joiner's doing.
      long run =
          IntStream.range(0, blurred.length).filter(n -> blurred[n] == blurred[0] + n).count();
      say(
          "join at %.1f s: the worst frame has %.1f dB; over %.0f dB down for %.2f s",
          join / rate,
          Arrays.stream(psnr, join, end).min().orElseThrow(),
          TOLERANCE_DB,
          (double) run / rate);
    }
  }

  /** Returns each frame's Y-PSNR. The pictures would take gigabytes, so ffmpeg compares them. */
  private static double[] psnr(SourceVideo source, byte[] output) throws IOException {
    // The source's folder goes when the source is closed.
    Path stream = Files.write(source.file().resolveSibling("viewer.ts"), output);
    Path scores = stream.resolveSibling("psnr.txt");
    String filters =
        "[0]setpts=PTS-STARTPTS,fps=%1$s[shown];[1]setpts=N/%1$s/TB[source];[shown][source]psnr=shortest=1:stats_file='%2$s'"
            .formatted(source.format().frameRate(), scores);
    List<String> command = new ArrayList<>(Sources.words("ffmpeg -nostdin -v error -i"));
    command.addAll(
        List.of(stream.toString(), "-stream_loop", "-1", "-i", source.file().toString()));
    command.addAll(List.of("-lavfi", filters, "-f", "null", "-"));
    Shell.run(command, "install ffmpeg");
    return PSNR.matcher(Files.readString(scores))
        .results()
        .mapToDouble(score -> Double.parseDouble(score.group(1).replace("inf", "Infinity")))
        .toArray();
  }

  @SuppressWarnings("AnnotateFormatMethod")
  private void say(String pattern, Object... values) {
    spec.commandLine().getOut().println(String.format(Locale.ROOT, pattern, values));
  }
}
