package io.mendcast.cli.demo;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class DemoTest {
  @Test
  @Timeout(90)
  void showsLossWithoutRepairAndWholeDeliveryAtAnAmpleBudget(@TempDir Path folder)
      throws IOException {
    byte[] clip = DemoClip.head(DemoClip.BUILT_IN, Duration.ofSeconds(3), 1 << 20);

    // The long latency keeps the outcome independent of how busy this host is.
    Run run =
        Run.of("demo", "--latency=6s", Files.write(folder.resolve("clip.ts"), clip).toString());

    assertThat(run.exitCode()).as(run.err()).isZero();
    List<String> rows = run.out().lines().toList();
    assertThat(rows).hasSize(5);
    assertThat(rows.get(1)).startsWith("no repair").endsWith("0 of 8");
    assertThat(rows.get(4)).startsWith("Mendcast").contains("100.0%").endsWith("8 of 8");
  }
}
