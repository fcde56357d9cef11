package io.mendcast.runtime.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.web.SenderState.Presence;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SenderWatchTest {
  private static final long SECOND_NANOS = 1_000_000_000L;

  private long nowNanos;

  @Test
  void anIdleSenderIsPresentASilentOneAbsentAndAnEndIsRemembered() throws Rejection {
    SenderWatch watch = new SenderWatch(wire(0), () -> nowNanos);
    assertThat(watch.state().presence()).isEqualTo(Presence.ABSENT);

    watch.decode(heartbeat(wire(0), false));
    assertThat(watch.state().presence()).isEqualTo(Presence.PRESENT);
    nowNanos += 3 * SECOND_NANOS;
    assertThat(watch.state().presence()).isEqualTo(Presence.ABSENT);

    watch.decode(heartbeat(wire(0), true));
    nowNanos += 60 * SECOND_NANOS;
    assertThat(watch.state().presence()).isEqualTo(Presence.ENDED);
  }

  @ParameterizedTest
  @CsvSource({"1, 0, NEEDS_KEY", "1, 2, OTHER_KEY", "0, 1, WITHOUT_KEY"})
  void keysThatDifferAreToldWhileSuchDatagramsKeepComing(
      int sendersKey, int ownKey, Presence told) {
    SenderWatch watch = new SenderWatch(wire(ownKey), () -> nowNanos);
    byte[] datagram = heartbeat(wire(sendersKey), false);
    for (int i = 0; i < 3; i++) {
      assertThat(watch.state().presence()).isEqualTo(Presence.ABSENT);
      assertThatThrownBy(() -> watch.decode(datagram)).isInstanceOf(Rejection.class);
    }
    assertThat(watch.state().presence()).isEqualTo(told);

    nowNanos += 3 * SECOND_NANOS;
    assertThat(watch.state().presence()).isEqualTo(Presence.ABSENT);
  }

  @Test
  void anotherSendersKeyDoesNotHideTheOneThatIsHeard() throws Rejection {
    SenderWatch watch = new SenderWatch(wire(0), () -> nowNanos);
    watch.decode(heartbeat(wire(0), false));
    for (int i = 0; i < 10; i++) {
      assertThatThrownBy(() -> watch.decode(heartbeat(wire(1), false)))
          .isInstanceOf(Rejection.class);
    }
    assertThat(watch.state().presence()).isEqualTo(Presence.PRESENT);
  }

  /** Key 0 is none. */
  private static Wire wire(int key) {
    byte[] secret = new byte[Key.BYTES];
    Arrays.fill(secret, (byte) key);
    return key == 0 ? Wire.plain() : Wire.sealed(() -> List.of(new Key(secret)), () -> 1, () -> 0);
  }

  private static byte[] heartbeat(Wire wire, boolean ended) {
    return wire.encode(new Heartbeat(new Beacon(1, 2, 3, 200, false, ended, null)));
  }
}
