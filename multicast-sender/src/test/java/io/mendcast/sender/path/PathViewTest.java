package io.mendcast.sender.path;

import static io.mendcast.sender.Samples.MILLI;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.sender.Samples;
import io.mendcast.sender.settings.SenderSettings;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** The stream has 2 Mbit/s and a latency of 300 ms. */
class PathViewTest {
  private static final double UNKNOWN = Double.POSITIVE_INFINITY;
  private static final SenderSettings DEFAULTS = Samples.settings().build();

  @Test
  void slowMulticastIsNamedWithItsRemedy() {
    PathView slow = view(1.04e6, 205, UNKNOWN, true, 6, 0);

    assertThat(slow.findings())
        .containsExactly(
            "Multicast passes at about 1 Mbit/s and waits up to 205 ms.",
            "6 viewers get the stream by unicast, which will do for about 12.");
    assertThat(slow.remedies(DEFAULTS))
        .containsExactly("Set the access point's multicast rate to 24 Mbit/s.");
    assertThat(slow.fallsShort()).isFalse();
  }

  @Test
  void droppedMulticastIsNamedWithTheBudgetThatLimitsCopies() {
    PathView dropped = view(UNKNOWN, 0, UNKNOWN, false, 1, 2);

    assertThat(dropped.findings())
        .containsExactly(
            "Multicast does not reach 3 viewers.",
            "1 viewer gets the stream by unicast, which will do for about 12.",
            "There is no room for 2 more.");
    assertThat(dropped.remedies(Samples.settings().unicastBudget(2).build()))
        .containsExactly(
            "Let the access point or switch pass multicast.",
            "The stated --unicast-budget limits copies by unicast; set it to auto.");
    assertThat(dropped.fallsShort()).isTrue();
  }

  @Test
  void aWireIsMentionedOnlyIfItIsNarrow() {
    PathView narrow = view(UNKNOWN, 0, 1.5e6, false, 0, 0);

    assertThat(view(UNKNOWN, 0, UNKNOWN, false, 0, 0).findings()).isEmpty();
    assertThat(narrow.findings())
        .containsExactly(
            "The narrowest link passes about 1.5 Mbit/s.",
            "The stream needs 2 Mbit/s, so it does not fit.");
    assertThat(narrow.remedies(DEFAULTS)).singleElement().asString().contains("--encode");
  }

  @Test
  void statedSettingsThatAreInTheWayUnderAHoldAreNamed() {
    PathView held = view(6e6, 205, UNKNOWN, false, 0, 0);
    SenderSettings stated =
        Samples.settings().repairBudget(0.2).latency(Duration.ofMillis(300)).build();

    assertThat(held.obstacles(Samples.settings().autoLatency().build())).isEmpty();
    assertThat(held.obstacles(stated))
        .satisfiesExactly(
            line -> assertThat(line).startsWith("The stated --repair-budget turns top-ups off"),
            line -> assertThat(line).startsWith("The stated --latency of 300 ms"));
  }

  private static PathView view(
      double multicastRate,
      long holdMillis,
      double linkRate,
      boolean paused,
      int copies,
      int refused) {
    return new PathView(
        2e6,
        2e6,
        multicastRate,
        holdMillis * MILLI,
        linkRate,
        false,
        !paused,
        paused,
        copies,
        refused,
        12,
        300 * MILLI);
  }
}
