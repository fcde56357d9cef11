package io.mendcast.runtime.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.io.Closer;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class RejectionsTest {
  private static final Key KEY = new Key(new byte[Key.BYTES]);

  @Test
  void aMissingKeyIsCurrentFromTheThirdRejectionUntilTheyStop() {
    byte[] sealed =
        Wire.sealed(() -> List.of(KEY), () -> 1, () -> 0)
            .encode(new Heartbeat(new Beacon(1, 2, 3, 200, false, false, null)));
    AtomicLong now = new AtomicLong();
    Rejections rejections = new Rejections(now::get);
    Wire wire = rejections.watch(WireFactory.PLAIN).newWire(Closer.create(), null);

    for (int period = 1; period <= 2; period++) {
      for (int second = 1; second <= 3; second++) {
        assertThat(rejections.current()).isEmpty();
        now.addAndGet(Duration.ofSeconds(1).toNanos());
        assertThatThrownBy(() -> wire.decode(sealed)).isInstanceOf(Rejection.class);
      }
      assertThat(rejections.current()).containsExactly(Rejection.Reason.SEALED);
      now.addAndGet(Duration.ofMinutes(2).toNanos());
    }
  }
}
