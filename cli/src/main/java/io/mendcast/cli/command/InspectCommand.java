package io.mendcast.cli.command;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.input.StreamSource;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code mendcast inspect}: shows a stream as the sender sees it. */
@Command(
    name = "inspect",
    description = "Show a stream's programs, GOPs and frame weights.",
    footer = {"%nExample:", "  mendcast inspect clip.ts --json"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class InspectCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Parameters(paramLabel = "FILE", description = "Any file that send reads, or - for a pipe.")
  private Path file;

  @Option(names = "--json", description = "Print JSON, with every frame.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    StreamSource source =
        file.toString().equals("-") ? StreamSource.standardInput() : StreamSource.file(file);
    StreamIndex.Builder index = StreamIndex.builder();
    TsFramer framer = new TsFramer(index);
    try (InputStream in = source.opener().open()) {
      byte[] bytes = new byte[64 * 1024];
      for (int count = in.read(bytes); count >= 0; count = in.read(bytes)) {
        framer.accept(bytes, 0, count);
      }
    }
    framer.finish();
    Inspection inspection = Inspection.of(index.build(), framer.skippedBytes());
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      inspection.writeJson(out);
    } else {
      new InspectionText(inspection, out).print(source.name());
    }
    out.flush();
    return ExitCode.OK;
  }
}
