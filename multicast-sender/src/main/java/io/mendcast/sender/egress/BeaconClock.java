package io.mendcast.sender.egress;

import io.mendcast.protocol.message.Beacon;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The clock in the beacon. While packets wait for the link it shows the time of the first of them,
 * so receivers play each packet one latency after it was made, however long it waited. A report
 * echoes that clock, so the time at which each poll really left is kept here.
 */
final class BeaconClock {
  /** Many round trips' worth of datagrams. An older echo only makes its round trip look longer. */
  private static final int MAX_DEPARTURES = 1024;

  /** By the clock that it showed, when a datagram with a poll left late; oldest first. */
  private final Map<Integer, Long> departures = new LinkedHashMap<>();

  private long startNanos;
  private int lastMicros = Beacon.FIRST_MICROS;

  void start(long nowNanos) {
    startNanos = nowNanos;
  }

  /** Returns what to show now, if the stream has got as far as {@code streamNanos}. */
  int micros(long streamNanos, long nowNanos) {
    int micros = micros(streamNanos);
    // Several datagrams may leave while one packet waits. Their echoes must differ.
    return streamNanos < nowNanos && micros - lastMicros <= 0 ? lastMicros + 1 : micros;
  }

  void handleSent(Beacon beacon, long nowNanos) {
    lastMicros = beacon.sentMicros();
    if (beacon.poll() != null && lastMicros != micros(nowNanos)) {
      departures.put(lastMicros, nowNanos);
      if (departures.size() > MAX_DEPARTURES) {
        departures.remove(departures.keySet().iterator().next());
      }
    }
  }

  /** Returns how long ago the datagram left that showed this clock. */
  long nanosSince(int echoMicros, long nowNanos) {
    Long leftNanos = departures.get(echoMicros);
    return (micros(nowNanos) - (leftNanos == null ? echoMicros : micros(leftNanos))) * 1000L;
  }

  private int micros(long nanos) {
    return (int) ((nanos - startNanos) / 1000) + Beacon.FIRST_MICROS;
  }
}
