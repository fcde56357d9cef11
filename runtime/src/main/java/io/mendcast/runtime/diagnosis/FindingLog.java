package io.mendcast.runtime.diagnosis;

import io.mendcast.runtime.diagnosis.Cause.Logged;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs a channel's findings once as they appear, however long they last. */
final class FindingLog {
  private static final Logger LOG = LoggerFactory.getLogger(FindingLog.class);

  /** A finding that comes and goes is logged again only after it has been away for this long. */
  private static final long QUIET_NANOS = 60_000_000_000L;

  /** Takes the lines. */
  interface Sink {
    void accept(boolean warning, String line);
  }

  private record Key(Cause cause, String subject) {}

  private final Sink sink;
  private final Map<Key, Long> lastSeenNanos = new HashMap<>();

  FindingLog(Sink sink) {
    this.sink = sink;
  }

  static void write(boolean warning, String line) {
    if (warning) {
      LOG.warn("{}", line);
    } else {
      LOG.info("{}", line);
    }
  }

  void update(List<Finding> findings, long nowNanos) {
    lastSeenNanos.values().removeIf(nanos -> nowNanos - nanos > QUIET_NANOS);
    for (Finding finding : findings) {
      Logged logged = finding.cause().logged();
      if (logged != Logged.NO
          && lastSeenNanos.put(new Key(finding.cause(), finding.subject()), nowNanos) == null) {
        sink.accept(logged != Logged.AS_INFO, Words.logLine(finding.text()));
      }
    }
    for (Key key : List.copyOf(lastSeenNanos.keySet())) {
      if (key.cause.logged() == Logged.AS_OUTAGE
          && findings.stream().noneMatch(finding -> finding.cause() == key.cause)) {
        lastSeenNanos.remove(key);
        if (findings.stream().noneMatch(finding -> hides(finding.cause(), key.cause))) {
          sink.accept(false, "hearing " + key.subject + " now");
        }
      }
    }
  }

  /** Tells whether an outage may have only given way to another finding, and not be over. */
  private static boolean hides(Cause present, Cause outage) {
    return switch (present) {
      case ENDED, NO_SENDER, INPUT_UNUSABLE -> true;
      case WRONG_KEY, DATAGRAMS_REFUSED -> outage != Cause.INPUT_SILENT;
      case NO_RECEIVERS -> outage == Cause.PATH_DEAD;
      default -> false;
    };
  }
}
