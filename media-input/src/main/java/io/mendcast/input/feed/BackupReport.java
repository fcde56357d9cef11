package io.mendcast.input.feed;

import io.mendcast.codec.splice.Failover;
import io.mendcast.codec.splice.Failover.Side;
import io.mendcast.input.udp.InputStats;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the log and the status which input is on air. One thread updates it, and any may ask. */
final class BackupReport {
  private static final Logger LOG = LoggerFactory.getLogger(BackupReport.class);

  /** The backup is called down after so long without a stream. A server takes a while to open. */
  private static final long DOWN_NANOS = 5_000_000_000L;

  private record State(
      Side onAir,
      boolean mainAlive,
      boolean backupAlive,
      boolean backupDown,
      long takeovers,
      long steadySeconds) {}

  private final KeptFeed main;
  private final KeptFeed backup;
  private volatile State state = new State(Side.MAIN, false, false, false, 0, 0);
  private boolean started;
  private long backupHeardNanos;
  private boolean mustCompareCodecs;

  BackupReport(KeptFeed main, KeptFeed backup, boolean decoded) {
    mustCompareCodecs = !decoded;
    this.main = main;
    this.backup = backup;
  }

  void update(Failover failover, long nowNanos) {
    boolean backupAlive = failover.isAlive(Side.BACKUP, nowNanos);
    backupHeardNanos = backupAlive || !started ? nowNanos : backupHeardNanos;
    started = true;
    State before = state;
    State now =
        new State(
            failover.onAir(),
            failover.isAlive(Side.MAIN, nowNanos),
            backupAlive,
            nowNanos - backupHeardNanos >= DOWN_NANOS,
            failover.takeovers(),
            failover.neededSteadyNanos() / 1_000_000_000);
    state = now;
    if (now.takeovers > before.takeovers) {
      LOG.warn("{}", onBackup(now));
    } else if (now.onAir != before.onAir) {
      LOG.info("the main input is on air again: {}", main.name());
    }
    if (now.backupDown && !before.backupDown) {
      LOG.warn("{}", backupDown());
    } else if (before.backupDown && !now.backupDown) {
      LOG.info("the backup input gives a stream now: {}", backup.name());
    }
    if (mustCompareCodecs && now.mainAlive && now.backupAlive) {
      compare(failover.codecs(Side.MAIN), failover.codecs(Side.BACKUP));
    }
  }

  InputStats stats() {
    State now = state;
    return main.stats().withBackup(now.onAir == Side.BACKUP, now.backupDown, now.takeovers);
  }

  Optional<String> problem() {
    return state.onAir == Side.MAIN ? main.problem() : Optional.empty();
  }

  List<InputNote> notes() {
    State now = state;
    List<InputNote> notes = new ArrayList<>((now.onAir == Side.MAIN ? main : backup).notes());
    if (now.backupDown) {
      notes.add(new InputNote(InputNote.Kind.BACKUP_DOWN, backupDown()));
    }
    if (now.onAir == Side.BACKUP) {
      notes.add(new InputNote(InputNote.Kind.ON_BACKUP, onBackup(now)));
    } else if (now.mainAlive && now.backupAlive) {
      String text = "the main input is on air, and the backup is ready: " + backup.name();
      notes.add(new InputNote(InputNote.Kind.BACKUP_READY, text));
    }
    return notes;
  }

  private String onBackup(State now) {
    return "the backup input is on air: %s; %s"
        .formatted(
            backup.name(),
            now.mainAlive
                ? "%s returns once it has been steady for %d s"
                    .formatted(main.name(), now.steadySeconds)
                : whyNothingFrom(main));
  }

  private String backupDown() {
    return "the backup input is down: " + whyNothingFrom(backup);
  }

  private static String whyNothingFrom(KeptFeed input) {
    return input
        .problem()
        .orElseGet(
            () ->
                input.isOver()
                    ? input.name() + " has ended"
                    : "no picture or sound comes from " + input.name());
  }

  private void compare(List<String> ofMain, List<String> ofBackup) {
    mustCompareCodecs = ofMain.isEmpty() || ofBackup.isEmpty();
    if (!mustCompareCodecs && !ofMain.equals(ofBackup)) {
      LOG.warn(
          "the main input has {}, and its backup {}; not all players follow such a change, so give both the same, or use --encode",
          String.join(" and ", ofMain),
          String.join(" and ", ofBackup));
    }
  }
}
