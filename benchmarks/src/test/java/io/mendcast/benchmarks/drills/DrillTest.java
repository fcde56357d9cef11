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
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

@Slow
class DrillTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"source-ipv6", "junk-sealed", "no-address", "late-name", "vpn", "addresses-ipv4"})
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

  @Test
  void lossyViewersFollowASharedScreenThroughAPauseASwitchAndALateJoin() throws IOException {
    Needs.ipv6InNamespaces();
    List.of("chromium", "Xvfb", "pulseaudio", "pacat").forEach(Needs::program);
    Needs.ffmpegDecoders("h264", "opus");
    Shell.builtLauncher(Needs.checkout());
    Path clip = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");

    StringWriter out = new StringWriter();
    int exitCode =
        new CommandLine(new DrillCommand(Needs.checkout(), clip))
            .setOut(new PrintWriter(out))
            .execute("share");

    assertThat(out.toString()).startsWith("share: 3 viewers have picture and sound");
    assertThat(exitCode).isZero();
  }
}
