package io.mendcast.benchmarks.paths;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class PathDrillsTest {
  /** Each outage lasts until both ends warn of it. The latency leaves room for a busy machine. */
  @Test
  void aLatePathIsTakenUpAndEitherMayFail(@TempDir Path folder) throws Exception {
    assertThat(drills(folder).twoNetworks(Duration.ofSeconds(1), Duration.ZERO))
        .startsWith("byte-identical");
  }

  @Test
  void aStreamToAUnicastAddressPassesNat(@TempDir Path folder) throws Exception {
    assertThat(drills(folder).unicastThroughNat()).startsWith("byte-identical");
  }

  private static PathDrills drills(Path folder) throws IOException {
    Needs.ipv6InNamespaces();
    Path clip = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    return new PathDrills(Shell.builtLauncher(Needs.checkout()), clip, folder);
  }
}
