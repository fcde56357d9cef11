package io.mendcast.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.diagnosis.Diagnosis;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StatusLineTest {
  @Test
  void aChannelsNameCannotSteerTheTerminal() {
    ChannelStatus failed = status("news\n\033[2J", Cause.FAILED);

    assertThat(StatusLine.text(List.of(failed), 0))
        .contains("news", "So it is")
        .doesNotContain("\033", "\n");
  }

  @Test
  void whileAChannelHasAProblemTheOthersGetNoTurn() {
    List<ChannelStatus> channels =
        List.of(status("news", Cause.WELL), status("sport", Cause.INPUT_SILENT));

    assertThat(IntStream.range(0, 4).mapToObj(turn -> StatusLine.text(channels, turn)).distinct())
        .containsExactly(
            "1 of 2 channels needs attention. Input silent: sport.",
            "[sport] input silent | So it is.");
  }

  private static ChannelStatus status(String name, Cause cause) {
    Diagnosis diagnosis = Diagnosis.of(cause.says("So it is."));
    return new ChannelStatus(name, "send", ChannelRunner.State.RUNNING, diagnosis, null, List.of());
  }
}
