package io.mendcast.sender.schedule;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WindowsTest {
  private final Parts parts = new Parts(Samples.settings());
  private final PacketLog log = parts.stream.log();
  private final Conditions conditions = parts.conditions;
  private Windows windows = new Windows(log, parts.timing, conditions, 1472);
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
      Parts dear = new Parts(Samples.settings().repairBudget(0.01));
      windows = new Windows(log, dear.timing, dear.conditions, 1472);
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
  void aLatencyThatGrowsDoesNotReopenPacketsWhosePayloadsAreGone() {
    sendFor(3000);
    windows.close(nowNanos);
    windows.releaseBefore(windows.scope(nowNanos), nowNanos);
    parts.timing.setLatency(2 * SECOND);

    assertThat(windows.scope(nowNanos).firstOpen()).isEqualTo(log.payloadStart());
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
  @CsvSource({"0, 401", "50, 381"})
  void payloadsGoAfterOneLatencyOrARoundTripLaterWithTopUps(long leadMillis, long firstKept) {
    conditions.setTopUps(leadMillis * MILLI, 1);
    parts.timing.handleAnswer(0, 100 * MILLI);
    sendFor(3000);
    windows.close(nowNanos);

    windows.releaseBefore(windows.scope(nowNanos), nowNanos);

    assertThat(log.start()).isEqualTo(201);
    assertThat(log.payloadStart()).isEqualTo(firstKept);
    assertThat(log.symbol(firstKept).payload()).hasSize(1316);
  }

  @Test
  void topUpsKeepPacketsThatAreBeyondTheReachOfASmallReport() {
    windows = new Windows(log, parts.timing, conditions, SenderSettings.MIN_DATAGRAM_BYTES);
    conditions.setTopUps(50 * MILLI, 1);
    IntStream.range(0, 5000).forEach(packet -> Samples.send(log, nowNanos));
    windows.close(nowNanos);

    windows.releaseBefore(windows.scope(nowNanos), nowNanos);

    assertThat(windows.scope(nowNanos).first()).isPositive();
    assertThat(log.payloadStart()).isZero();
  }

  @Test
  void aColdStartShortensTheFirstWindow() {
    long first = conditions.windowNanos();
    conditions.assess(nowNanos);

    assertThat(conditions.windowNanos()).isGreaterThan(first);
  }

  private void sendFor(int millis) {
    for (int sent = 0; sent < millis; sent += 5) {
      Samples.send(log, nowNanos);
      nowNanos += 5 * MILLI;
    }
  }
}
