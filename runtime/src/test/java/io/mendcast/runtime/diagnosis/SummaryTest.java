package io.mendcast.runtime.diagnosis;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.runtime.channel.ChannelRunner;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class SummaryTest {
  private final List<ChannelStatus> channels = new ArrayList<>();

  @Test
  void namesEveryBadChannelAndAFewThatWait() {
    add(Cause.WELL, 5);
    assertThat(Summary.of(channels)).isEqualTo(new Summary(Level.GOOD, "All 5 channels are well."));

    add(Cause.NO_RECEIVERS, 8);
    add(Cause.INPUT_SILENT, 6);
    add(Cause.FAILED, 1);

    assertThat(Summary.of(channels))
        .isEqualTo(
            new Summary(
                Level.FAILED,
                "7 of 20 channels need attention. Failed: 20. Input silent: 14, 15, 16, 17, 18, 19."
                    + " No receivers: 6, 7, 8, 9, 10 and 3 more."));
  }

  @Test
  void quotesANameThatHasAComma() {
    add(Cause.WELL, 1);
    Diagnosis failed = Diagnosis.of(Cause.FAILED.says("It broke."));
    channels.add(
        new ChannelStatus("a, b", "send", ChannelRunner.State.FAILED, failed, null, List.of()));

    assertThat(Summary.of(channels).text()).endsWith("Failed: \"a, b\".");
  }

  private void add(Cause cause, int count) {
    for (int i = 0; i < count; i++) {
      String name = String.valueOf(channels.size() + 1);
      Diagnosis diagnosis = Diagnosis.of(cause.says("So it is."));
      channels.add(
          new ChannelStatus(name, "send", ChannelRunner.State.RUNNING, diagnosis, null, List.of()));
    }
  }
}
