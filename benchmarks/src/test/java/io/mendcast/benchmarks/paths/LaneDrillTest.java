package io.mendcast.benchmarks.paths;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class LaneDrillTest {
  /** The drill fails unless each frame of that lane is exact. The latency suits a busy machine. */
  @Test
  void theSecondPathAloneBringsItsLane(@TempDir Path folder) throws Exception {
    Needs.rateLimitsInNamespaces();
    Needs.ffmpeg();
    Needs.library("libx264.so.164");
    Path clip = folder.resolve("clip.y4m");
    String source = "testsrc2=s=320x180:r=25:d=4";
    Shell.run(List.of("ffmpeg", "-f", "lavfi", "-i", source, clip.toString()), "install ffmpeg");
    LaneDrill drill = new LaneDrill(Shell.builtLauncher(Needs.checkout()), clip, folder);

    assertThat(drill.run(LaneDrill.LANES + " --latency=2s", 0, false)).contains("red dead");
  }
}
