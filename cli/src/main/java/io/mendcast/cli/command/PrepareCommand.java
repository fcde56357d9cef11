package io.mendcast.cli.command;

import io.mendcast.cli.options.EncodeOptions;
import io.mendcast.cli.terminal.ProgressBar;
import io.mendcast.cli.values.Values;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.input.capture.Preparation;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mendcast prepare}. */
@Command(
    name = "prepare",
    description =
        "Store a recording's motion search, so that send encodes it as HEVC with less CPU.",
    footer = {
      "%nExample:",
      "  mendcast prepare talk.mp4 talk.prepared --bitrate 2Mbit/s",
      "  mendcast send --input talk.prepared --group 239.1.1.1:5000"
    })
@SuppressWarnings("NullAway.Init") // picocli fills these in.
public final class PrepareCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(index = "0", paramLabel = "INPUT", description = "The recording. Send needs it too.")
  private Path input;

  @Parameters(index = "1", paramLabel = "OUTPUT", description = "The file to give to send --input.")
  private Path output;

  @Option(
      names = "--bitrate",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description = "The rate to search for, and the default of send. Default: 3 Mbit/s.")
  private double bitrate = EncodeOptions.BITRATE;

  @Override
  public Integer call() throws IOException, InterruptedException {
    if (!(bitrate >= EncoderSettings.MIN_BITRATE && bitrate <= EncoderSettings.MAX_BITRATE)) {
      throw Failure.usage("--bitrate must be from 100 kbit/s to 50 Mbit/s");
    }
    if (input.toString().equals("-") || output.toString().equals("-")) {
      throw Failure.usage("prepare reads and writes files, not pipes; name a file");
    }
    PrintWriter err = spec.commandLine().getErr();
    int pictures;
    try (ProgressBar bar = new ProgressBar(err, "preparing")) {
      pictures = Preparation.run(input, output, bitrate, bar);
    }
    err.printf(
        "wrote %s, for %d pictures; keep %s too, and send --input %1$s%n", output, pictures, input);
    err.flush();
    return ExitCode.OK;
  }
}
