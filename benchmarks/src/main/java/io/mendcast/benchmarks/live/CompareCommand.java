package io.mendcast.benchmarks.live;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.PictureEncoder;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.input.capture.child.ChildEncoder;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Puts the library and one of ffmpeg's encoders through the same trials, with the same clip. */
@Command(name = "compare", description = "The library against one of ffmpeg's encoders.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class CompareCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--input", paramLabel = "FILE", description = "Default: the demo's clip.")
  private Path input = LiveLab.DEMO_CLIP;

  @Option(names = "--encoder", paramLabel = "NAME", description = "One for H.264.")
  private String name = "libx264";

  @Option(names = "--bitrate", paramLabel = "KBIT/S")
  private int kilobits = 1000;

  @Option(names = "--trials", paramLabel = "N", description = "Of joining, and of outages.")
  private int trials = 10;

  @Option(names = "--only-picture", description = "Leave out the trials on a network.")
  private boolean onlyPicture;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    comparePictures(out);
    int worstCode = 0;
    for (String trial : onlyPicture ? List.<String>of() : List.of("join", "outage", "rate")) {
      for (boolean child : List.of(false, true)) {
        out.printf("%n== %s, with %s%n", trial, child ? "ffmpeg's " + name : "the library").flush();
        worstCode = Math.max(worstCode, LiveCommand.run(arguments(trial, child)));
      }
    }
    return worstCode;
  }

  private void comparePictures(PrintWriter out) throws IOException, InterruptedException {
    EncoderSettings settings =
        new EncoderSettings(kilobits * 1e3, Recovery.AUTO, 1, 1, Duration.ofMillis(300));
    out.println(
        "| Encoder | Joiners | kbit/s | Y-PSNR, dB | Key frames | Delay: median, 99%, ms |");
    out.println("|---|---|---|---|---|---|");
    try (SourceVideo source = SourceVideo.of(input, Duration.ofSeconds(20))) {
      for (boolean joiners : List.of(false, true)) {
        try (PictureEncoder library = LiveEncoder.open(settings, source.format(), false, 1)) {
          out.println(PictureRun.row(library, source, joiners));
        }
        try (PictureEncoder child = ChildEncoder.open(name, settings, source.format(), false, 1)) {
          out.println(PictureRun.row(child, source, joiners));
        }
      }
    }
  }

  private String[] arguments(String trial, boolean child) {
    List<String> arguments =
        new ArrayList<>(List.of(trial, "--input=" + input, "--bitrate=" + kilobits + "kbit/s"));
    arguments.add(trial.equals("rate") ? "--link=" + kilobits * 13 / 10 : "--trials=" + trials);
    if (child) {
      arguments.addAll(List.of("--", "--encoder=" + name));
    }
    return arguments.toArray(String[]::new);
  }
}
