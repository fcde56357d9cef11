package io.mendcast.sender.unicast;

import static io.mendcast.sender.Samples.SECOND;
import static io.mendcast.sender.Samples.viewer;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Fallback.Grant;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import org.junit.jupiter.api.Test;

class SubscribersTest {
  private final Parts parts = new Parts(Samples.settings());
  private final Subscribers subscribers = new Subscribers(1, parts.outlet);
  private long nowNanos;

  @Test
  void onlyAnAddressThatEchoesItsOwnCookieGetsACopy() throws Rejection {
    long cookie = ask(1, 0).cookie();
    ask(2, cookie);
    assertThat(subscribers.size()).isZero();

    assertThat(ask(1, cookie).full()).isFalse();
    assertThat(subscribers.served()).containsExactly(viewer(1));
  }

  @Test
  void aLatecomerIsRefusedUntilAnEarlierOneFallsSilent() throws Rejection {
    subscribers.review(1, nowNanos);
    subscribe(1);
    nowNanos += 3 * SECOND;
    assertThat(subscribe(2).full()).isTrue();

    subscribers.review(1, nowNanos + SECOND);
    assertThat(subscribers.served()).containsExactly(viewer(2));
  }

  @Test
  void aCrowdIsBoundedWhateverTheAirWouldTake() throws Rejection {
    subscribers.review(1000, nowNanos);
    for (int number = 1; number <= 300; number++) {
      assertThat(subscribe(number).full()).isEqualTo(number > Subscribers.MAX_COPIES);
    }

    assertThat(subscribers.size()).isEqualTo(2 * Subscribers.MAX_COPIES);
  }

  @Test
  void oneThatHearsTheGroupAgainLosesItsCopy() throws Rejection {
    long cookie = subscribe(1).cookie();

    subscribers.handle(new Subscribe(7, 8, cookie, true, 0, 0, 0), viewer(1), true, nowNanos);

    assertThat(subscribers.served()).isEmpty();
  }

  private Grant subscribe(int number) throws Rejection {
    return ask(number, ask(number, 0).cookie());
  }

  private Grant ask(int number, long cookie) throws Rejection {
    subscribers.handle(new Subscribe(7, 8, cookie, false, 0, 0, 0), viewer(number), true, nowNanos);
    return (Grant) parts.takeSent().get(0).message();
  }
}
