package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mendcast.testkit.Needs;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Real processes whose end does not go smoothly. */
@DisabledOnOs(OS.WINDOWS)
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class EndingTest {
  private static final String CLIP =
      Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts").toString();

  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  void aLongEndSaysSoAndASecondSignalCutsItShort() throws Exception {
    Process sender =
        mendcast.ready("send", "--input", CLIP, "--loop", "--link-rate=100k", "--latency=30s");
    // The link takes over 10 s for each second of the clip.
    Thread.sleep(2000);

    sender.toHandle().destroy();
    awaitLine(sender, "again stops at once");
    sender.toHandle().destroy();

    awaitLine(sender, "a second signal came");
    assertThat(sender.waitFor()).isEqualTo(1);
  }

  @Test
  void totalsThatFindNoRoomAreLoggedAndTheFileIsNamed() throws Exception {
    assumeTrue(Files.isWritable(Path.of("/dev/full")), "needs /dev/full");
    Process receiver = mendcast.ready("receive", "--output=-", "--stats-json=/dev/full");

    receiver.toHandle().destroy();

    assertThat(awaitLine(receiver, "the totals are")).contains("packets_recovered");
    assertThat(awaitLine(receiver, "mendcast: ")).contains("cannot write --stats-json /dev/full");
    assertThat(receiver.waitFor()).isEqualTo(1);
  }
}
