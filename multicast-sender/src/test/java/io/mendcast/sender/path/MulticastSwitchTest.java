package io.mendcast.sender.path;

import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Fallback.Grant;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.protocol.message.Fallback.Trial;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import io.mendcast.sender.unicast.Subscribers;
import java.net.InetSocketAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A stream of 2 Mbit/s, and one viewer. */
class MulticastSwitchTest {
  private static final InetSocketAddress VIEWER = Samples.viewer(1);

  private final Parts parts = new Parts(Samples.settings());
  private final Subscribers subscribers = new Subscribers(1, parts.outlet);
  private final MulticastSwitch multicast = new MulticastSwitch(subscribers, parts.outlet, 1300);
  private long nowNanos;
  private long cookie;
  private int trial;

  @Test
  void slowMulticastStaysPausedUntilATrialShowsRoomToSpare() throws Rejection {
    multicast.handleOverload(0);
    subscribeFor(30, 1000, 40_000);
    assertThat(multicast.isTooSlow()).isTrue();
    assertThat(multicast.multicastRate()).isEqualTo(1e6);
    assertThat(trial).as("trials grow rarer").isBetween(3, 10);

    subscribeFor(10, 2400, 40_000);
    assertThat(multicast.isMulticasting()).isFalse();

    subscribeFor(10, 24_000, 40_000);
    assertThat(multicast.isMulticasting()).isTrue();
    assertThat(subscribers.served()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"24000, 40000", "1000, 1100"})
  void aPauseThatFindsNothingWrongOrNothingBetterEndsAndIsNotSoonRepeated(
      int multicastKbps, int unicastKbps) throws Rejection {
    multicast.handleOverload(0);
    subscribeFor(1, multicastKbps, unicastKbps);

    multicast.handleOverload(10 * SECOND);
    assertThat(multicast.isMulticasting()).isTrue();

    multicast.handleOverload(120 * SECOND);
    assertThat(multicast.isMulticasting()).isFalse();
  }

  @Test
  void multicastThatIsDroppedResumesAndTheCopyGoesOn() throws Rejection {
    multicast.handleOverload(0);
    subscribeFor(2, 0, 40_000);

    assertThat(multicast.isMulticasting()).isTrue();
    assertThat(subscribers.served()).containsExactly(VIEWER);
  }

  @ParameterizedTest
  @CsvSource({"0, 2, false", "0, 8, true", "1, 2, true"})
  void theWaitForAListenerEndsAtItsTimeOrWithOneThatDoesNotSubscribe(
      int audience, int seconds, boolean multicasting) {
    multicast.awaitListener(8 * SECOND, 0);
    multicast.review(2e6, audience, SECOND);
    multicast.review(2e6, audience, seconds * SECOND);

    assertThat(multicast.isMulticasting()).isEqualTo(multicasting);
  }

  /** The viewer times every trial at these rates. At a rate of 0 it hears no multicast. */
  private void subscribeFor(int seconds, int multicastKbps, int unicastKbps) throws Rejection {
    for (long end = nowNanos + seconds * SECOND; nowNanos < end; nowNanos += 100 * MILLI) {
      Subscribe wish =
          new Subscribe(1, 2, cookie, multicastKbps > 0, trial, multicastKbps, unicastKbps);
      subscribers.handle(wish, VIEWER, multicast.isMulticasting(), nowNanos);
      multicast.review(2e6, 1, nowNanos);
      for (Parts.Out out : parts.takeSent()) {
        cookie = out.message() instanceof Grant grant ? grant.cookie() : cookie;
        trial = out.message() instanceof Trial heard ? heard.id() : trial;
      }
    }
  }
}
