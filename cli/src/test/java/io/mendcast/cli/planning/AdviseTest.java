package io.mendcast.cli.planning;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.cli.Run;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class AdviseTest {
  @Test
  void theAirtimeIsThatOfTheModelOfAnAccessPoint() throws IOException {
    JsonNode advice = json("--bitrate 2M --loss 0 --receivers 6");

    JsonNode atSix = advice.get("multicast_rates").get(3);
    assertThat(atSix.get("bits_per_second").asLong()).isEqualTo(6_000_000);
    assertThat(atSix.get("stream_airtime").asDouble()).isCloseTo(0.38, within(0.01));
    assertThat(atSix.get("room_for_parity").asDouble()).isCloseTo(1.62, within(0.05));
    assertThat(advice.get("unicast_airtime").asDouble()).isCloseTo(6 * 0.067, within(0.01));
  }

  @Test
  void itSaysWhatDoesNotFit() {
    assertThat(Run.of("advise", "--bitrate=1300k", "--loss=20%", "--receivers=30").out())
        .containsPattern(" 1 Mbit/s .* the stream does not fit\n")
        .containsPattern(" 2 Mbit/s .* its repair does not fit\n")
        .containsPattern(" 6 Mbit/s .*%\n")
        .contains("which does not fit");
  }

  @Test
  void forAOneWayLinkItGivesTheFlagsOfItsFigure() throws IOException {
    JsonNode advice = json("--no-feedback --loss 10% --burst 3 --latency 300ms");

    long percent = (long) Math.ceil(100 * advice.get("no_feedback_overhead").asDouble());
    assertThat(advice.get("send_flags").asText())
        .isEqualTo(
            "--no-feedback --repair-budget "
                + percent
                + "% --assume-loss 10% --assume-burst 3 --latency 300ms");
    assertThat(json("--no-feedback --loss 90%").has("send_flags")).isFalse();
  }

  private static JsonNode json(String flags) throws IOException {
    return new ObjectMapper().readTree(Run.of(("advise --json " + flags).split(" ")).out());
  }
}
