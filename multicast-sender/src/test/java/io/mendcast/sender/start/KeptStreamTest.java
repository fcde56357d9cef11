package io.mendcast.sender.start;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Packet;
import java.util.List;
import org.junit.jupiter.api.Test;

class KeptStreamTest {
  private static final long MS = 1_000_000;
  private static final long LATENCY = 1000 * MS;
  private static final byte[] PAYLOAD = new byte[1316];

  private final KeptStream kept = new KeptStream();
  private long nowNanos;

  @Test
  void theBestStartIsTheLastThatOthersHavePlayed() {
    send(4500, 1, 2000);
    assertThat(starts()).containsExactly(2000L, 4000L);

    send(450, 1, 2000);
    assertThat(starts()).as("with one that is due in 50 ms").containsExactly(4000L);
  }

  @Test
  void aStartIsKeptForAsLongAsItsReceiverMayFetchIt() {
    send(4950, 1, 2000);
    kept.expectFetchUntil(nowNanos + LATENCY);
    send(950, 1, 2000);
    assertThat(kept.covers(2000, kept.end())).isTrue();
    assertThat(kept.get(2000).sequence()).isEqualTo(2000);

    send(200, 1, 2000);
    assertThat(kept.covers(3999, kept.end())).isFalse();
  }

  @Test
  void whileNobodyAsksOnlyTheLastStartThatWasPlayedIsKept() {
    send(5100, 1, 2000);

    assertThat(kept.covers(4000, kept.end())).isTrue();
    assertThat(kept.covers(3999, kept.end())).isFalse();
  }

  @Test
  void aFastStreamWithALongGopIsNotKept() {
    send(800, 10, 100_000);
    assertThat(starts()).containsExactly(0L);

    send(200, 10, 100_000);
    assertThat(starts()).isEmpty();
    assertThat(kept.covers(kept.end() - 1, kept.end())).isFalse();
  }

  private List<Long> starts() {
    return kept.startsBefore(kept.end(), LATENCY, nowNanos).stream()
        .map(KeptStream.Start::position)
        .toList();
  }

  private void send(int millis, int packetsEachMilli, int gopPackets) {
    for (int i = 0; i < millis * packetsEachMilli; i++, nowNanos += MS / packetsEachMilli) {
      if (kept.end() % gopPackets == 0) {
        kept.addStart(kept.end(), nowNanos);
      }
      kept.add(new Packet((int) kept.end(), 0, PAYLOAD), LATENCY, nowNanos);
    }
  }
}
