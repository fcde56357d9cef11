package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.demo.DemoClip;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** File names and URLs on the command line of a real process. */
class ArgumentsTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  @EnabledOnOs(OS.LINUX)
  void aNameThatTheLocaleCannotSpellIsRead(@TempDir Path folder) throws Exception {
    try (InputStream clip = DemoClip.BUILT_IN.opener().open()) {
      Files.copy(clip, folder.resolve("clip.ts"));
    }
    String rename = "name=$(printf 'caf\\351 \\303\\251.ts'); mv clip.ts \"$name\"; ";
    ProcessBuilder inspect = Mendcast.bare("inspect").directory(folder.toFile());
    inspect.command().addAll(0, List.of("sh", "-c", rename + "exec \"$@\" \"$name\"", "sh"));
    inspect.environment().put("LC_ALL", "C");
    assertSucceeds(mendcast.start(inspect.redirectOutput(ProcessBuilder.Redirect.DISCARD)));
  }

  @Test
  @Slow
  void aSenderWarnsOfAPasswordAndWaitsForItsCameraUntilItIsStopped() throws Exception {
    Needs.ffmpeg();
    Process sender =
        mendcast.start(mendcast.command("send", "--input=rtsp://me:hunter 2@127.0.0.1:1/"));
    assertThat(awaitLine(sender, "process list")).doesNotContain("hunter");
    assertThat(awaitLine(sender, "trying again")).contains("refused").doesNotContain("hunter");
    sender.toHandle().destroy();
    assertSucceeds(sender);
  }
}
