package io.mendcast.receiver;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The running totals behind {@link ReceiverStats}. */
final class ReceiverCounters {
  private static final Logger LOG = LoggerFactory.getLogger(ReceiverCounters.class);

  long sessions;
  long received;
  long recovered;
  long leftOut;
  long played;
  long bytesPlayed;
  long parity;
  long reports;
  long duplicates;
  long rejected;
  long secondSenders;
  long copies;
  long playedEarly;
  private long repairDropped;
  private long standbyDropped;

  /** Counts repair symbols that could still have helped, and warns the first time. */
  void dropRepair(int symbols) {
    if (repairDropped == 0) {
      LOG.warn(
          "more repair symbols wait than can be held, so the oldest are dropped; raise the"
              + " sender's --repair-budget, or lower its --latency");
    }
    repairDropped += symbols;
  }

  /** Counts the first datagrams of a new sender, which found no room before it was followed. */
  void dropFromNewSender(int datagrams) {
    if (datagrams > 0) {
      LOG.warn(
          "dropped the first {} datagrams of the new sender, which came faster than can be held"
              + " while the old one might still return",
          datagrams);
    }
    standbyDropped += datagrams;
  }

  ReceiverStats snapshot() {
    return new ReceiverStats(
        sessions,
        received,
        recovered,
        leftOut,
        played,
        bytesPlayed,
        parity,
        reports,
        duplicates,
        rejected,
        secondSenders,
        copies,
        playedEarly,
        repairDropped + standbyDropped);
  }
}
