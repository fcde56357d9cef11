package io.mendcast.runtime.diagnosis;

import io.mendcast.proxy.ProxyStats;
import java.util.Optional;

/** Says whether a proxy reaches a sender. */
final class ProxyDiagnosis {
  /** A sender does not answer what it cannot open, so a proxy alone cannot tell these apart. */
  private static final String CAUSES =
      "check that both have the same --key-file or none, that the sender runs with --listen on"
          + " that port, and that this host can reach it";

  private ProxyDiagnosis() {}

  /** Has nothing to add if the proxy {@code refuses} what others send, which explains more. */
  static Optional<Finding> of(Reading reading, ProxyStats proxy, boolean refuses) {
    if (reading.isSilent()) {
      Finding silent = Cause.NO_SENDER.says(reading.nothingHeard(CAUSES));
      return refuses ? Optional.empty() : Optional.of(silent.about(reading.intake().source()));
    }
    return Optional.of(
        proxy.connected()
            ? Cause.WELL.says("Passing reports on to the sender.")
            : Cause.STARTING.says("Looking for a sender."));
  }
}
