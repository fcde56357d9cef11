package io.mendcast.benchmarks.live;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Has ffmpeg alone and Mendcast encode the same 720p30 in real time, in turn. */
@Command(name = "cpu", description = "The CPU that a sender takes, against ffmpeg with x264 alone.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class CpuCommand implements Callable<Integer> {
  private static final int SETTLING_SECONDS = 5;
  private static final int KILOBITS = 3000;
  private static final double LOSS = 0.02;

  @Spec private CommandSpec spec;

  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "Footage, which is made into 720p30 first. Default: the demo's clip.")
  private Path input = LiveLab.DEMO_CLIP;

  @Option(names = "--rounds", paramLabel = "N", description = "Default: 3.")
  private int rounds = 3;

  @Option(names = "--seconds", paramLabel = "N", description = "Of each run. Default: 10.")
  private int seconds = 10;

  /** Shares of one core. */
  private record Load(double own, double children) {
    double total() {
      return own + children;
    }
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    try (LiveLab lab = new LiveLab()) {
      Path clip = prepare(lab);
      Host audience = lab.addHost();
      Lan.impair(audience, LossModel.independent(LOSS).channel(1));
      lab.receive(audience, "--output=udp://127.0.0.1:9");
      List<Double> added = new ArrayList<>();
      for (int round = 0; round < rounds; round++) {
        Path totals = lab.file("totals.json");
        LabProcess sender =
            lab.send(
                clip.toString(),
                List.of("--bitrate=" + KILOBITS + "kbit/s", "--stats-json=" + totals));
        Load mendcast = measure(sender);
        LiveLab.stop(sender);
        JsonNode stats = new ObjectMapper().readTree(totals.toFile());
        LabProcess ffmpeg = lab.start(lab.senderHost(), "ffmpeg", ffmpegAlone(clip, stats));
        Load alone = measure(ffmpeg);
        ffmpeg.handle().destroyForcibly().waitFor();
        added.add(100 * (mendcast.total() / alone.total() - 1));
        out.printf(
            Locale.ROOT,
            "Share of a core: ffmpeg alone %.1f%%; Mendcast %.1f%% and its ffmpeg %.1f%%."
                + " It encoded %s frames with the preset %s, dropped %s and skipped %s.%n",
            100 * alone.total(),
            100 * mendcast.own(),
            100 * mendcast.children(),
            stats.path("frames_encoded"),
            stats.at("/encoder/preset").asText(),
            stats.path("frames_dropped"),
            stats.path("frames_skipped"));
        out.flush();
      }
      out.println("Mendcast adds, in percent: " + Spread.of(added, 1));
      out.flush();
    }
    return 0;
  }

  /** Repeats the first seconds until they outlast a run, so that one ffmpeg decodes it all. */
  private Path prepare(LiveLab lab) throws IOException {
    Path once = lab.file("once.mp4");
    Path clip = lab.file("720p30.mp4");
    String convert =
        "-t 4 -vf scale=1280:720,setpts=N/30/TB -r 30 -c:v libx264 -preset veryfast -crf 20 -ac 2";
    String repeat = "-t %d -c copy".formatted(SETTLING_SECONDS + seconds + 10);
    Shell.run(ffmpeg("-stream_loop -1", input, convert, once.toString()), "check --input");
    Shell.run(ffmpeg("-stream_loop -1", once, repeat, clip.toString()), "check --input");
    return clip;
  }

  /** The same preset, references, slices and threads, at the rate of video that Mendcast made. */
  private static List<String> ffmpegAlone(Path clip, JsonNode stats) {
    // The headers of MPEG-TS and the sound take about a tenth.
    int kilobits = KILOBITS * 9 / 10;
    String output =
        ("-c:v libx264 -preset %s -tune zerolatency -threads 2 -b:v %dk -maxrate %2$dk -bufsize %dk"
                + " -g 300 -x264-params ref=1:scenecut=0:weightp=0:psy=0:slice-max-size=1270"
                + " -c:a aac -b:a 128k -f mpegts")
            .formatted(stats.at("/encoder/preset").asText(), kilobits, kilobits / 5);
    return ffmpeg("-re", clip, output, "udp://" + Lan.GROUP + ":6000?pkt_size=1316");
  }

  private Load measure(LabProcess process) throws IOException, InterruptedException {
    ProcessHandle handle = process.handle().toHandle();
    Thread.sleep(SETTLING_SECONDS * 1000L);
    long startNanos = System.nanoTime();
    Load before = cpuSeconds(handle);
    Thread.sleep(seconds * 1000L);
    double elapsed = (System.nanoTime() - startNanos) / 1e9;
    Load after = cpuSeconds(handle);
    process.require(handle.isAlive(), "ended early");
    return new Load(
        (after.own() - before.own()) / elapsed, (after.children() - before.children()) / elapsed);
  }

  private static Load cpuSeconds(ProcessHandle process) throws IOException {
    return new Load(Usage.of(process).cpuSeconds(), Usage.ofChildren(process).cpuSeconds());
  }

  private static List<String> ffmpeg(String before, Path input, String after, String output) {
    List<String> command =
        new ArrayList<>(List.of(("ffmpeg -nostdin -v error " + before).split(" ")));
    command.addAll(List.of("-i", input.toString()));
    command.addAll(List.of(after.split(" ")));
    command.add(output);
    return command;
  }
}
