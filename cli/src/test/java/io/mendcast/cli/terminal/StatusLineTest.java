package io.mendcast.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.status.ChannelStatus;
import io.mendcast.runtime.status.StatusVerdict;
import org.junit.jupiter.api.Test;

class StatusLineTest {
  @Test
  void aChannelsNameCannotSteerTheTerminal() {
    ChannelStatus failed =
        new ChannelStatus(
            "news\n\033[2J",
            "send",
            ChannelRunner.State.FAILED,
            new StatusVerdict(StatusVerdict.Level.FAILED, "it broke", null),
            new ChannelStatus.Figures(null, null, null, null, null, null, null, null, null),
            null,
            null);

    assertThat(StatusLine.describe(failed))
        .contains("news", "it broke")
        .doesNotContain("\033", "\n");
  }
}
