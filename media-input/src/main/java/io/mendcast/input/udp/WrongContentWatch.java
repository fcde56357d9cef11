package io.mendcast.input.udp;

import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Notices when datagrams come and none of them is MPEG-TS, and says once what they are. */
final class WrongContentWatch {
  /** How long it listens before it judges. */
  private static final long SAMPLE_NANOS = SECONDS.toNanos(1);

  /** Fewer datagrams than this are strays. */
  private static final int ENOUGH_DATAGRAMS = 3;

  /** The problem is over after this long without a datagram. RTCP comes about every 5 s. */
  private static final long OVER_NANOS = SECONDS.toNanos(8);

  /** A problem that has been mended and comes back is logged again, but no sooner than this. */
  private static final long REPEAT_NANOS = MINUTES.toNanos(1);

  private static final class Tally {
    int datagrams;
    String from = "";
  }

  private final Notices notices;
  private final Map<OtherContent, Tally> sample = new EnumMap<>(OtherContent.class);
  private final Set<OtherContent> logged = EnumSet.noneOf(OtherContent.class);
  private int datagrams;
  private long sampleNanos;
  private long heardNanos;
  private long loggedNanos;
  private @Nullable String problem;
  private boolean unknown;

  WrongContentWatch(Notices notices) {
    this.notices = notices;
  }

  void handleTs(long nowNanos) {
    problem = null;
    clearSample();
    if (nowNanos - loggedNanos > REPEAT_NANOS) {
      logged.clear();
    }
  }

  /** {@code known} tells whether the payload's source has been heard before. */
  void handleOther(Payload payload, InetSocketAddress from, boolean known) {
    count(OtherContent.of(payload, known), from, payload.nanos());
  }

  /** Takes note of a datagram whose kind is certain. */
  void count(OtherContent content, InetSocketAddress from, long nowNanos) {
    if (nowNanos - heardNanos > OVER_NANOS) {
      problem = null;
      clearSample();
    }
    heardNanos = nowNanos;
    if (datagrams++ == 0) {
      sampleNanos = heardNanos;
    }
    Tally tally = sample.computeIfAbsent(content, first -> new Tally());
    if (tally.datagrams++ == 0) {
      tally.from = Addresses.format(from);
    }
  }

  long nextWakeNanos() {
    return datagrams < ENOUGH_DATAGRAMS ? Engine.NEVER : sampleNanos + SAMPLE_NANOS;
  }

  void handleWake(long nowNanos) {
    if (nowNanos < nextWakeNanos()) {
      return;
    }
    OtherContent content = likeliest();
    // A guess from one second of a stream can differ from the next, so the first one stands.
    if (problem == null || (unknown && content != OtherContent.UNKNOWN)) {
      unknown = content == OtherContent.UNKNOWN;
      problem = content.describe(tally(content).from);
      if (logged.add(content)) {
        loggedNanos = nowNanos;
        notices.warn(problem);
      }
    }
    clearSample();
  }

  Optional<String> problem(long nowNanos) {
    return nowNanos - heardNanos > OVER_NANOS ? Optional.empty() : Optional.ofNullable(problem);
  }

  /** Most datagrams of raw video begin in mid-frame, so two that are recognized outweigh them. */
  private OtherContent likeliest() {
    OtherContent likeliest = OtherContent.UNKNOWN;
    int most = tally(OtherContent.UNKNOWN).datagrams > ENOUGH_DATAGRAMS ? 1 : 0;
    for (Map.Entry<OtherContent, Tally> each : sample.entrySet()) {
      if (each.getKey() != OtherContent.UNKNOWN && each.getValue().datagrams > most) {
        likeliest = each.getKey();
        most = each.getValue().datagrams;
      }
    }
    return likeliest;
  }

  private Tally tally(OtherContent content) {
    return sample.getOrDefault(content, new Tally());
  }

  private void clearSample() {
    if (datagrams > 0) {
      sample.clear();
      datagrams = 0;
    }
  }
}
