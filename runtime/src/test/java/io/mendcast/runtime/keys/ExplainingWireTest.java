package io.mendcast.runtime.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ExplainingWireTest {
  private static final Key KEY = new Key(new byte[Key.BYTES]);

  @Test
  void aMissingKeyIsSaidOnceForEachPeriodOfRejections() {
    byte[] sealed =
        Wire.sealed(() -> List.of(KEY), () -> 1, () -> 0)
            .encode(new Heartbeat(new Beacon(1, 2, 3, 200, false, false, null)));
    AtomicLong now = new AtomicLong();
    List<String> warnings = new ArrayList<>();
    Wire wire = new ExplainingWire(Wire.plain(), now::get, warnings::add);

    for (int period = 1; period <= 2; period++) {
      for (int second = 0; second < 200; second++) {
        now.addAndGet(Duration.ofSeconds(1).toNanos());
        assertThatThrownBy(() -> wire.decode(sealed)).isInstanceOf(Rejection.class);
      }
      assertThat(warnings).hasSize(period).allMatch(line -> line.contains("give --key-file"));
      now.addAndGet(Duration.ofMinutes(2).toNanos());
    }
  }
}
