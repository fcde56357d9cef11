package io.mendcast.benchmarks.drills;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

@Slow
class DrillTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"source-ipv6", "junk-sealed", "no-address", "late-name", "addresses-ipv4"})
  void theOutputIsByteIdentical(String drill, @TempDir Path folder) throws IOException {
    Needs.ipv6InNamespaces();
    Path demo = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    Path clip =
        Files.write(folder.resolve("clip.ts"), Arrays.copyOf(Files.readAllBytes(demo), 2000 * 188));
    Shell.builtLauncher(Needs.checkout());

    StringWriter out = new StringWriter();
    int exitCode =
        new CommandLine(new DrillCommand(Needs.checkout(), clip))
            .setOut(new PrintWriter(out))
            .execute(drill);

    assertThat(out.toString()).startsWith(drill + ": byte-identical");
    assertThat(exitCode).isZero();
    assertThat(ProcessHandle.current().children()).isEmpty();
  }
}
