package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.picture.Judge;
import io.mendcast.simulator.picture.VideoDecoder;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What players make of a stream from which the sender has dropped frames. */
@Slow
class DroppedFramesTest {
  @Test
  void withNoLossVlcAndFfmpegShowAllFramesThatWereSent(@TempDir Path folder) throws IOException {
    Needs.ffmpegDecoders("h264");
    Needs.vlc();
    Path original = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    SenderSettings settings =
        SenderSettings.builder(Scenario.GROUP).repairBudget(0.02).dropFrames(true).build();
    // The others' losses make the sender drop frames. The first receiver loses nothing.
    NetworkConditions network =
        NetworkConditions.lan(
            (receiver, seed) ->
                LossModel.independent(receiver == 0 ? 0 : 0.05).channel(seed + receiver));
    Scenario scenario =
        new Scenario(Clip.of(Files.readAllBytes(original)), settings, 8, network, 0, true);
    ReceivedClip received = Simulation.run(scenario, 1, share -> {}).pictures().get(0);
    Path output = Files.write(folder.resolve("output.ts"), received.bytes());

    assertThat(received.framesIntact()).isLessThan(0.95);
    for (VideoDecoder decoder : VideoDecoder.values()) {
      try (Judge judge = Judge.of(original, decoder)) {
        assertThat(judge.judge(output).framesIntact())
            .as(decoder.label())
            .isCloseTo(received.framesIntact(), within(0.01));
      }
    }
  }
}
