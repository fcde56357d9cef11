package io.mendcast.benchmarks.live;

import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** What a measurement sends. */
final class StreamOptions {
  @Option(
      names = "--input",
      paramLabel = "FILE",
      description = "The footage, which is looped. Default: the demo's clip.")
  private Path input = LiveLab.DEMO_CLIP;

  @Option(names = "--bitrate", paramLabel = "RATE", description = "Default: 1Mbit/s.")
  private String bitrate = "1Mbit/s";

  @Parameters(paramLabel = "OPTION", description = "More for the sender, after a --.")
  private List<String> more = new ArrayList<>();

  /** Starts the sender, with the measurement's own options too. */
  LabProcess send(LiveLab lab, String... own) throws IOException, InterruptedException {
    List<String> options = new ArrayList<>(List.of("--loop", "--bitrate", bitrate));
    options.addAll(List.of(own));
    options.addAll(more);
    return lab.send(input.toString(), options);
  }
}
