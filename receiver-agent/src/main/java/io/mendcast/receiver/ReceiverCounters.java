package io.mendcast.receiver;

/** The running totals behind {@link ReceiverStats}. */
final class ReceiverCounters {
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
        copies);
  }
}
