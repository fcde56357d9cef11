package io.mendcast.receiver;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.fec.Encoder;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The test plays a sender whose packet n leaves at n x 10 ms, with a latency of 100 ms. */
class ReceiverTest {
  private static final long MS = 1_000_000;
  private static final InetSocketAddress SENDER = InetSocketAddress.createUnresolved("sender", 1);

  private final Wire wire = Wire.plain();
  private final Map<Integer, Long> playedAt = new LinkedHashMap<>();
  private final List<Report> reports = new ArrayList<>();

  /** All that playout has told, with each packet as its number. */
  private final List<Object> told = new ArrayList<>();

  private Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, wire, 1, 0);
  private int session = 1;
  private boolean ended;

  @Test
  void playsEvenlyAtTheLatencyWhateverTheJitterAndOrder() {
    source(0, 0);
    source(2, 27);
    source(1, 31);
    source(1, 32);
    source(3, 45);
    runUntil(1000);

    assertThat(playedAt)
        .containsExactly(
            Map.entry(0, 100L), Map.entry(1, 110L), Map.entry(2, 120L), Map.entry(3, 130L));
    assertThat(receiver.stats().duplicates()).isEqualTo(1);
  }

  @Test
  void aStopSaysGoodbyePlaysWhatItHoldsAndDoesNotTakeItsProxyForDead() throws Rejection {
    InetSocketAddress proxy = InetSocketAddress.createUnresolved("proxy", 1);
    receiver = new Receiver(new ReceiverSettings(List.of(proxy)), wire, 1, 0);
    source(0, 0);

    receiver.handleStop();
    Datagram goodbye = receiver.pollDatagram();
    receiver.handleStop();
    runUntil(30_000);

    assertThat(goodbye.to()).isEqualTo(proxy);
    assertThat(wire.decode(goodbye.bytes()))
        .isInstanceOfSatisfying(Hello.class, hello -> assertThat(hello.stopping()).isTrue());

    assertThat(playedAt).containsOnlyKeys(0);
    assertThat(receiver.nextWakeNanos()).isEqualTo(Receiver.NEVER);
  }

  @Test
  void playoutCanWaitALittleForAnotherWakeUpButAReportCannot() {
    source(0, 0);
    runUntil(50);
    assertThat(receiver.nextWakeNanos()).isEqualTo(100 * MS);
    assertThat(receiver.latestWakeNanos()).isEqualTo(102 * MS);

    deliver(
        new Heartbeat(beacon(50, 2, new Poll(1, sequence(2), 2, 2, 0, Poll.Thinning.NONE))), 50);
    assertThat(receiver.latestWakeNanos()).isEqualTo(receiver.nextWakeNanos()).isLessThan(100 * MS);
  }

  @Test
  void aThreadThatIsAwakeAnywayPlaysALittleEarlyButGivesNothingUpEarly() {
    source(0, 0);
    source(2, 20);
    receiver.handleAwake(97 * MS);
    assertThat(receiver.stats().packetsPlayed()).isZero();
    receiver.handleAwake(98 * MS);
    assertThat(receiver.stats().packetsPlayed()).isEqualTo(1);

    receiver.handleAwake(109 * MS);
    assertThat(receiver.stats().packetsLeftOut()).isZero();
    receiver.handleAwake(120 * MS);
    assertThat(receiver.stats().packetsLeftOut()).isEqualTo(1);
  }

  @Test
  void aPollThatExpectsTheRightNumberOfLossesGetsNoAnswer() {
    source(0, 0);
    source(3, 30);
    pollExpecting(1, 31, List.of());
    long self = reports.get(0).speaker();

    pollExpecting(2, 41, List.of(Poll.Expected.of(self, 2)));
    assertThat(reports).hasSize(1);

    pollExpecting(3, 51, List.of(Poll.Expected.of(self, 1)));
    pollExpecting(4, 61, List.of(Poll.Expected.of(self + 1, 2)));
    assertThat(reports).map(Report::poll).containsExactly(1, 3, 4);
  }

  @Test
  void aStreamThatIsSentToTheReportPortIsNotPlayed() {
    for (int stray : new int[] {0, 1}) {
      session = stray;
      receiver.handleReply(wire.encode(new Source(beacon(0, 1, null), payload(0))), SENDER, 0);
    }
    runUntil(1000);

    assertThat(playedAt).isEmpty();
    assertThat(receiver.stats().datagramsRejected()).isEqualTo(2);
  }

  @Test
  void aCopyAtTheReportPortDoesNotMakeItsSealedOriginalAReplay() {
    List<Key> keys = List.of(new Key(new byte[Key.BYTES]));
    receiver =
        new Receiver(ReceiverSettings.DEFAULT, Wire.sealed(() -> keys, () -> 1, () -> 0), 1, 0);
    byte[] datagram =
        Wire.sealed(() -> keys, () -> 2, () -> 0)
            .encode(new Source(beacon(0, 1, null), payload(0)));

    receiver.handleReply(datagram, SENDER, 0);
    receiver.handleDatagram(datagram, SENDER, 0);
    runUntil(1000);

    assertThat(playedAt).containsOnlyKeys(0);
  }

  @Test
  void aWelcomeCountsOnlyFromThePortThatWasGreeted() {
    InetSocketAddress proxy = InetSocketAddress.createUnresolved("proxy", 7);
    receiver = new Receiver(new ReceiverSettings(List.of(proxy)), wire, 1, 0);
    byte[] welcome = wire.encode(new Welcome(0, true, true, List.of()));

    receiver.handleReply(welcome, proxy, 0);
    assertThat(receiver.stats().datagramsRejected()).isZero();

    receiver.handleReply(welcome, InetSocketAddress.createUnresolved("stranger", 8), 0);
    assertThat(receiver.stats().datagramsRejected()).isEqualTo(1);
  }

  @Test
  void whatIsNotRepairedIsLeftOutAndHoldsNothingUp() {
    source(0, 0);
    source(3, 30);
    runUntil(1000);

    assertThat(playedAt).containsExactly(Map.entry(0, 100L), Map.entry(3, 130L));
    assertThat(receiver.stats().packetsLeftOut()).isEqualTo(2);
  }

  @Test
  void tellsOfEachGapOnceJustBeforeThePacketAfterIt() {
    source(1, 10);
    source(2, 20);
    deliver(new Heartbeat(beacon(45, 5, null)), 45);
    source(7, 70);
    runUntil(1000);

    assertThat(told)
        .containsExactly(
            new PlayoutEvent.SessionStart(false),
            new PlayoutEvent.Gap(1, 0),
            1,
            2,
            new PlayoutEvent.Gap(4, 50 * MS),
            7);
  }

  @Test
  void aRepairedPacketMakesNoGap() {
    source(0, 0);
    source(2, 20);
    parity(25, 3, 0, 0, 0, 1, 2);
    runUntil(1000);

    assertThat(told).containsExactly(new PlayoutEvent.SessionStart(false), 0, 1, 2);
  }

  @Test
  void tellsOfANewSessionAlsoWhenItsNumbersGoOnFromTheLast() {
    source(0, 0);
    session = 2;
    deliver(new Source(beacon(5000, 2, null), payload(1)), 5000);
    runUntil(6000);

    assertThat(told)
        .containsExactly(
            new PlayoutEvent.SessionStart(false), 0, new PlayoutEvent.SessionStart(true), 1);
  }

  @Test
  void aRecoveredPacketPlaysAtItsOwnTime() {
    source(0, 0);
    source(2, 20);
    parity(25, 3, 0, 0, 0, 1, 2);
    runUntil(1000);

    assertThat(playedAt).containsEntry(1, 110L);
  }

  @Test
  void reportsLostFirstAndLastPacketsOncePerPoll() {
    source(1, 10);
    Poll poll = new Poll(7, sequence(4), 4, 4, 0, Poll.Thinning.NONE);
    deliver(new Heartbeat(beacon(35, 4, poll)), 35);
    deliver(new Heartbeat(beacon(36, 4, poll)), 36);
    runUntil(50);

    assertThat(reports).hasSize(1);
    assertThat(reports.get(0).lack().first()).isEqualTo(sequence(0));
    assertThat(reports.get(0).lack().lost().stream()).containsExactly(0, 2, 3);
  }

  @Test
  void staysSilentWhenItLacksNothingAndHasBeenHeard() {
    source(0, 0);
    deliver(new Heartbeat(beacon(5, 1, new Poll(1, sequence(1), 1, 1, 0, Poll.Thinning.NONE))), 5);
    deliver(new Heartbeat(beacon(9, 1, new Poll(2, sequence(1), 1, 1, 0, Poll.Thinning.NONE))), 9);
    runUntil(50);

    assertThat(reports).extracting(Report::poll).containsExactly(1);
  }

  @Test
  void reportsParityThatItCannotUseYet() {
    source(0, 0);
    parity(25, 3, 9, 0, 0, 1, 2);
    deliver(
        new Heartbeat(beacon(26, 3, new Poll(1, sequence(3), 3, 3, 0, Poll.Thinning.NONE))), 26);
    runUntil(30);
    assertThat(reports.get(0).lack().held()).containsExactly(new Lack.Held(9, 1, 1));

    parity(40, 3, 9, 1, 0, 1, 2);
    runUntil(1000);
    assertThat(playedAt).containsOnlyKeys(0, 1, 2);
  }

  @Test
  void parityThatOvertakesItsSourcesWaitsForThem() {
    source(0, 0);
    parity(25, 3, 0, 0, 0, 1, 2);
    source(2, 26);
    runUntil(1000);

    assertThat(playedAt).containsOnlyKeys(0, 1, 2);
  }

  @Test
  void aPacketFromOneCodewordCompletesAnother() {
    source(0, 0);
    parity(25, 3, 0, 0, 0, 1, 2);
    parity(26, 3, 1, 0, 2);
    runUntil(1000);

    assertThat(playedAt).containsOnlyKeys(0, 1, 2);
  }

  @Test
  void parityForPacketsLongGoneChangesNothing() {
    source(0, 0);
    source(2, 20);
    source(90, 900);
    parity(905, 91, 0, 0, 0, 1, 2);
    runUntil(2000);

    assertThat(playedAt).containsOnlyKeys(0, 2, 90);
  }

  @Test
  void aLateJoinerAsksForNothingFromBeforeItsTime() {
    receiver = new Receiver(ReceiverSettings.DEFAULT, wire, 1, 45 * MS);
    source(5, 50);
    deliver(
        new Heartbeat(beacon(75, 8, new Poll(1, sequence(8), 8, 8, 0, Poll.Thinning.NONE))), 75);
    runUntil(80);

    assertThat(reports.get(0).lack().first()).isEqualTo(sequence(5));
    assertThat(reports.get(0).lack().lost().stream()).containsExactly(1, 2);
  }

  @Test
  void aJumpInNumberingIsSurvivedInBoundedMemory() {
    source(0, 0);
    deliver(new Source(beacon(200, 1_000_000_001, null), payload(1_000_000_000)), 200);
    runUntil(1000);

    assertThat(playedAt).containsOnlyKeys(0, 1_000_000_000);
    assertThat(told).contains(new PlayoutEvent.Gap(999_999_999, 200 * MS));
  }

  @Test
  void finishesOnceTheEndHasPlayed() {
    source(0, 0);
    ended = true;
    deliver(new Heartbeat(beacon(15, 2, null)), 15);
    runUntil(110);
    assertThat(receiver.isFinished()).isFalse();

    runUntil(120);
    assertThat(receiver.isFinished()).isTrue();
  }

  @Test
  void ignoresASecondSenderWhileTheFirstIsHeard() {
    for (int n = 0; n < 100; n += 2) {
      session = 1;
      source(n, n * 10);
      session = 2;
      source(n + 1, n * 10 + 10);
    }
    runUntil(1500);

    assertThat(playedAt.keySet()).hasSize(50).allMatch(n -> n % 2 == 0);
    assertThat(receiver.stats().secondSenders()).isEqualTo(1);
  }

  @Test
  void staysWithItsSenderWhenBothComeBackFromAnOutage() {
    for (int n : new int[] {0, 2, 4, 500, 502}) {
      session = 2;
      if (n > 0) {
        source(n - 1, n * 10 - 10);
      }
      session = 1;
      source(n, n * 10);
    }
    runUntil(6000);

    assertThat(playedAt).containsOnlyKeys(0, 2, 4, 500, 502);
  }

  @Test
  void sendsAnAddressNoMoreBytesThanCameFromIt() {
    for (int n = 1; n <= 100; n++) {
      deliver(
          new Heartbeat(
              beacon(n, 3000, new Poll(n, sequence(3000), 3000, 3000, 0, Poll.Thinning.NONE))),
          n);
    }
    runUntil(101);

    int heartbeatBytes =
        wire.encode(new Heartbeat(beacon(0, 0, new Poll(0, 0, 0, 0, 0, Poll.Thinning.NONE))))
            .length;
    assertThat(reports).isNotEmpty();
    assertThat(reports.stream().mapToInt(report -> wire.encode(report).length).sum())
        .isLessThanOrEqualTo(100 * heartbeatBytes);
  }

  private void source(int n, long arrivalMillis) {
    deliver(new Source(beacon(n * 10, n + 1, null), payload(n)), arrivalMillis);
  }

  private void parity(int millis, int next, int codeword, int row, int... packets) {
    List<Symbol> symbols =
        Arrays.stream(packets).mapToObj(n -> new Symbol(micros(n * 10), payload(n))).toList();
    Subset subset =
        new Subset(Arrays.stream(packets).map(ReceiverTest::sequence).toArray(), packets.length);
    deliver(
        new Parity(
            beacon(millis, next, null),
            codeword,
            row,
            subset,
            Encoder.parity(symbols, row, 1).get(0)),
        millis);
  }

  private void pollExpecting(int id, int millis, List<Poll.Expected> expected) {
    Poll poll = new Poll(id, sequence(4), 4, 4, 0, Poll.Thinning.NONE, expected);
    deliver(new Heartbeat(beacon(millis, 4, poll)), millis);
    runUntil(millis + 9);
  }

  private Beacon beacon(int millis, int next, Poll poll) {
    return new Beacon(session, micros(millis), sequence(next), 100, millis < 100, ended, poll);
  }

  private void deliver(Message message, long millis) {
    runUntil(millis);
    receiver.handleDatagram(wire.encode(message), SENDER, millis * MS);
  }

  private void runUntil(long millis) {
    for (long now = receiver.nextWakeNanos(); now <= millis * MS; now = receiver.nextWakeNanos()) {
      receiver.handleWake(now);
      for (PlayoutEvent event; (event = receiver.pollOutput()) != null; ) {
        if (event instanceof PlayoutEvent.Play play) {
          int n = play.packet().sequence() - Beacon.FIRST_SEQUENCE;
          assertThat(play.packet().payload()).isEqualTo(payload(n));
          assertThat(playedAt.put(n, now / MS)).isNull();
          told.add(n);
        } else {
          told.add(event);
        }
      }
      for (Datagram datagram; (datagram = receiver.pollDatagram()) != null; ) {
        assertThat(datagram.to()).isEqualTo(SENDER);
        reports.add(decode(datagram));
      }
    }
  }

  private Report decode(Datagram datagram) {
    try {
      return (Report) wire.decode(datagram.bytes());
    } catch (Rejection rejection) {
      throw new AssertionError(rejection);
    }
  }

  private static byte[] payload(int n) {
    byte[] payload = new byte[188 * (1 + n % 3)];
    new Random(n).nextBytes(payload);
    return payload;
  }

  private static int sequence(int n) {
    return Beacon.FIRST_SEQUENCE + n;
  }

  private static int micros(int millis) {
    return Beacon.FIRST_MICROS + millis * 1000;
  }
}
