package io.mendcast.sender.schedule;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.Samples;
import io.mendcast.sender.budget.Budget;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowsTest {
  private SenderSettings settings = Samples.settings().build();
  private final PacketLog log = new PacketLog();
  private final Budget budget = new Budget(0.25, SECOND);
  private final Timing timing = Timing.steady(SECOND, 5 * MILLI, 2 * MILLI);
  private final Conditions conditions =
      new Conditions(() -> settings, timing, budget, new Roster());
  private final Windows windows = new Windows(log, timing, conditions, 1472);
  private long nowNanos = 10 * SECOND;

  @Test
  void aWindowRunsFromItsFirstPacket() {
    assertThat(windows.dueNanos()).isEqualTo(Engine.NEVER);

    sendFor(100);
    assertThat(windows.dueNanos()).isEqualTo(10 * SECOND + conditions.windowNanos());

    assertThat(windows.close(nowNanos)).isZero();
    assertThat(windows.dueNanos()).isEqualTo(Engine.NEVER);
  }

  @Test
  void aFullWindowIsDueAtOnce() {
    for (int packet = 1; packet < Windows.MAX_PACKETS; packet++) {
      Samples.send(log, nowNanos);
    }
    assertThat(windows.dueNanos()).isGreaterThan(nowNanos);

    Samples.send(log, nowNanos);

    assertThat(windows.dueNanos()).isZero();
  }

  @Test
  void theEndOfTheStreamClosesTheLastWindow() {
    sendFor(100);
    windows.handleEnd();

    assertThat(windows.dueNanos()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"true, 800, true", "true, 500, false", "false, 700, false"})
  void aShortBudgetEndsAWindowWithItsGopIfThatCostsLittle(
      boolean budgetShort, int gopMillis, boolean cut) {
    if (budgetShort) {
      budget.noteShortfall(nowNanos);
    }
    windows.handleGopStart(0, nowNanos);
    sendFor(gopMillis);
    long gopEnd = log.end();
    windows.handleGopStart(0, nowNanos);
    sendFor(10);

    assertThat(windows.dueNanos() <= nowNanos).isEqualTo(cut);
    windows.close(nowNanos);
    assertThat(windows.scope(nowNanos).end()).isEqualTo(cut ? gopEnd : log.end());
  }

  @Test
  void aRoundAsksAboutTwoLatenciesAndRepairsOne() {
    sendFor(3000);
    windows.close(nowNanos);
    sendFor(100);

    assertThat(windows.scope(nowNanos)).isEqualTo(new Scope(221, 421, 600));
  }

  @Test
  void packetsStayUntilTheyAreReleased() {
    sendFor(3000);
    windows.close(nowNanos);

    Scope scope = windows.scope(nowNanos);
    assertThat(log.start()).isZero();

    windows.releaseBefore(scope, nowNanos);
    assertThat(log.start()).isEqualTo(scope.first()).isPositive();
  }

  @ParameterizedTest
  @CsvSource({"0, 401", "0.5, 201"})
  void payloadsGoAfterOneLatencyUnlessTopUpsMayNeedThem(double unicastBudget, long firstKept) {
    settings = Samples.settings().unicastBudget(unicastBudget).build();
    sendFor(3000);
    windows.close(nowNanos);

    windows.releaseBefore(windows.scope(nowNanos), nowNanos);

    assertThat(log.start()).isEqualTo(201);
    assertThat(log.payloadStart()).isEqualTo(firstKept);
    assertThat(log.symbol(firstKept).payload()).hasSize(1316);
  }

  private void sendFor(int millis) {
    for (int sent = 0; sent < millis; sent += 5) {
      Samples.send(log, nowNanos);
      nowNanos += 5 * MILLI;
    }
  }
}
