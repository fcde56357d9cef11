package io.mendcast.receiver.uplink;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Fallback.Grant;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.protocol.message.Fallback.Trial;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SubscriberTest {
  private static final long MILLI = 1_000_000;
  private static final long SECOND = 1000 * MILLI;
  private static final InetSocketAddress SENDER = InetSocketAddress.createUnresolved("sender", 1);
  private static final InetSocketAddress OTHER = InetSocketAddress.createUnresolved("other", 1);

  private final Subscriber subscriber = new Subscriber(7, 0);

  @Test
  void silenceMakesItAskOnlyASenderThatWasFoundByNameAndEverMoreRarely() {
    subscriber.handleMulticast(SENDER, true, 0);
    assertThat(subscriber.nextWakeNanos()).isEqualTo(Engine.NEVER);

    subscriber.handleSenderFound(SENDER, 0);
    assertThat(subscriber.nextWakeNanos()).isGreaterThan(Beacon.HEARTBEAT_NANOS);
    assertThat(requestsUntil(20 * SECOND)).hasSizeBetween(5, 15).noneMatch(Subscribe::hearsGroup);
  }

  @Test
  void aPauseMakesItSubscribeAndTheStreamsReturnMakesItTakeLeaveOnce() {
    subscriber.handlePause(SENDER, 0);
    assertThat(requestsUntil(50 * MILLI)).hasSize(1);

    subscriber.handleMulticast(SENDER, true, 50 * MILLI);
    assertThat(requestsUntil(20 * SECOND)).singleElement().matches(Subscribe::hearsGroup);
  }

  @Test
  void aGrantCountsOnlyWithItsTokenAndFromTheSenderAndItsCookieIsEchoedAtOnce() {
    subscriber.handleSenderFound(SENDER, 0);
    long token = subscriber.request(SECOND).token();

    assertThat(subscriber.handleGrant(new Grant(token + 1, 5, 9, false), SENDER, SECOND)).isFalse();
    assertThat(subscriber.handleGrant(new Grant(token, 5, 9, false), OTHER, SECOND)).isFalse();
    assertThat(subscriber.expects(9, SENDER)).isFalse();

    subscriber.handleGrant(new Grant(token, 5, 9, false), SENDER, SECOND);
    assertThat(requestsUntil(SECOND)).map(Subscribe::cookie).containsExactly(5L);
    assertThat(subscriber.expects(9, SENDER)).isTrue();
    assertThat(subscriber.expects(8, SENDER) || subscriber.expects(9, OTHER)).isFalse();
  }

  @Test
  void aTrialIsTimedByEachPathDespiteLossesCopiesAndAStall() {
    subscriber.handlePause(SENDER, 0);
    subscriber.request(0);
    for (int index : new int[] {0, 2, 2, 4, 6, 7, 9}) {
      // With its headers, each has 8,000 bits.
      Trial trial = new Trial(3, index, 0);
      subscriber.handleTrial(trial, true, SENDER, 958, (index * 8 + index / 7 * 100) * MILLI);
      subscriber.handleTrial(trial, false, SENDER, 958, index * MILLI);
    }

    assertThat(subscriber.request(SECOND))
        .extracting(Subscribe::trial, Subscribe::multicastKbps, Subscribe::unicastKbps)
        .containsExactly(3, 1000, 8000);
  }

  @Test
  void aRestartedSenderIsToldOfItsOwnTrialsOnly() {
    subscriber.handlePause(SENDER, 0);
    long token = subscriber.request(0).token();
    for (int session = 1; session <= 2; session++) {
      long start = session * SECOND;
      subscriber.handleGrant(new Grant(token, 5, session, false), SENDER, start);
      assertThat(subscriber.request(start).multicastKbps()).isZero();

      for (int index = 0; index < Trial.LENGTH; index++) {
        long nanos = start + index * 8 * MILLI / session;
        subscriber.handleTrial(new Trial(1, index, 0), true, SENDER, 958, nanos);
      }
      assertThat(subscriber.request(start + 200 * MILLI).multicastKbps()).isEqualTo(1000 * session);
    }
  }

  @Test
  void twoDatagramsOfATrialGiveNoRate() {
    TrialTimer timer = new TrialTimer();
    timer.handle(new Trial(3, 0, 0), 958, 0);
    timer.handle(new Trial(3, 1, 0), 958, MILLI);

    assertThat(timer.kbps(3)).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theSourceOfAPauseGetsNoMoreBytesThanCameFromIt(boolean foundByName) {
    Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, Wire.plain(), 1, 0);
    if (foundByName) {
      receiver.handleSenderFound(SENDER, 0);
    }
    byte[] pause = Wire.plain().encode(new Fallback.Pause());
    receiver.handleDatagram(pause, OTHER, 0);

    int bytes = 0;
    while (receiver.nextWakeNanos() < 60 * SECOND) {
      receiver.handleWake(receiver.nextWakeNanos());
      for (Datagram sent; (sent = receiver.pollDatagram()) != null; ) {
        bytes += sent.to().equals(OTHER) ? sent.bytes().length : 0;
      }
    }

    assertThat(bytes).isLessThanOrEqualTo(pause.length);
  }

  private List<Subscribe> requestsUntil(long endNanos) {
    List<Subscribe> requests = new ArrayList<>();
    while (subscriber.nextWakeNanos() <= endNanos) {
      requests.add(subscriber.request(subscriber.nextWakeNanos()));
    }
    return requests;
  }
}
