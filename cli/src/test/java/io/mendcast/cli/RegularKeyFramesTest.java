package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RegularKeyFramesTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;

  @Test
  @Slow
  void aReceiverThatWritesAFileGetsNone() throws Exception {
    Needs.ffmpeg("mpeg4");
    Needs.library("libx264.so.164");
    ProcessBuilder make =
        new ProcessBuilder(
            "ffmpeg -v error -f lavfi -i testsrc=s=64x48:r=10:d=12 -c:v mpeg4 a.mkv".split(" "));
    assertSucceeds(mendcast.start(make.directory(folder.toFile())));
    Path stats = folder.resolve("sent.json");
    mendcast.ready("receive", "--output=" + folder.resolve("a.ts"));

    assertSucceeds(
        mendcast.ready(
            "send",
            "--input=" + folder.resolve("a.mkv"),
            "--encode=h264",
            "--stats-json=" + stats));

    assertThat(new ObjectMapper().readTree(stats.toFile()).findValuesAsText("cause"))
        .contains("start")
        .doesNotContain("interval");
  }
}
