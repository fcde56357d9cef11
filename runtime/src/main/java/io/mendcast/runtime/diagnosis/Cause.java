package io.mendcast.runtime.diagnosis;

import static io.mendcast.runtime.diagnosis.Level.GOOD;
import static io.mendcast.runtime.diagnosis.Level.WAITING;
import static io.mendcast.runtime.diagnosis.Level.WARNING;

/** The kinds of finding. Their names are part of the JSON and the metrics. */
public enum Cause {
  FAILED(Level.FAILED, "failed", Logged.NO),
  STUCK(Level.FAILED, "does not answer", Logged.NO),
  NETWORK_DOWN(WARNING, "no network", Logged.NO),
  INPUT_DOWN(WARNING, "input down", Logged.NO),
  INPUT_UNUSABLE(WARNING, "input unusable", Logged.NO),
  INPUT_SILENT(WARNING, "input silent", Logged.AS_OUTAGE),
  INPUT_BLANK(WARNING, "input blank", Logged.AS_WARNING),
  PROGRAM_SCRAMBLED(WARNING, "program scrambled", Logged.NO),
  ON_BACKUP(WARNING, "backup on air", Logged.NO),
  BACKUP_DOWN(WARNING, "backup down", Logged.NO),
  WRONG_KEY(WARNING, "wrong or missing key", Logged.AS_WARNING),
  DATAGRAMS_REFUSED(WARNING, "datagrams refused", Logged.AS_WARNING),
  NO_SENDER(WARNING, "no sender heard", Logged.AS_OUTAGE),
  SENDER_IDLE(WARNING, "sender's input silent", Logged.AS_OUTAGE),
  STALLED(WARNING, "nothing comes out", Logged.AS_WARNING),
  PATH_DEAD(WARNING, "a path is dead", Logged.AS_OUTAGE),
  PATH_LATE(WARNING, "a path is too late", Logged.AS_WARNING),
  PART_FAILED(WARNING, "partly failed", Logged.NO),
  RECEIVERS_GONE(WARNING, "receivers not heard", Logged.NO),
  OLD_RECEIVERS(WARNING, "receivers too old", Logged.NO),
  PATH(WARNING, "network too slow or closed", Logged.NO),
  BUDGET(WARNING, "budget too small", Logged.AS_WARNING),
  LOSS(WARNING, "packets stay lost", Logged.AS_INFO),
  INPUT_LOSS(WARNING, "loss before the input", Logged.NO),
  LIMIT(WARNING, "a limit is reached", Logged.NO),
  CONFIG_REFUSED(WARNING, "config edit refused", Logged.NO),
  RESTART_NEEDED(WARNING, "restart needed", Logged.NO),
  STARTING(WAITING, "starting", Logged.NO),
  ENDED(WAITING, "ended", Logged.NO),
  NO_RECEIVERS(WAITING, "no receivers", Logged.NO),
  WELL(GOOD, "well", Logged.NO),
  BACKUP_READY(GOOD, "backup ready", Logged.NO),
  IDLE(GOOD, "not watched", Logged.NO),
  RECEIVERS_LONG_GONE(GOOD, "receivers gone", Logged.NO),
  STRAY_DATAGRAMS(GOOD, "stray datagrams", Logged.AS_WARNING);

  /** What {@link FindingLog} does with a finding. */
  enum Logged {
    /** It is no news, or the code that met it has logged it at once. */
    NO,
    AS_INFO,
    AS_WARNING,
    /** A warning each time that it begins, and a line when it is over. */
    AS_OUTAGE
  }

  private final Level level;
  private final String label;
  private final Logged logged;

  Cause(Level level, String label, Logged logged) {
    this.level = level;
    this.label = label;
    this.logged = logged;
  }

  public Level level() {
    return level;
  }

  /** Returns a few words, for where a sentence does not fit. */
  public String label() {
    return label;
  }

  Logged logged() {
    return logged;
  }

  /** Returns a finding of this kind. */
  public Finding says(String text) {
    return new Finding(this, Words.sentence(text), "");
  }
}
