package io.mendcast.proxy;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.LinkReport;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts the link reports that come close together into one. The sender asks only a few for them. */
final class LinkReportMerge {
  /** Longer makes fewer datagrams, and the sender learns of a full link that much later. */
  private static final long HOLD_NANOS = 5_000_000;

  private final List<LinkReport.Reading> readings = new ArrayList<>();
  private int session;
  private long dueNanos = Engine.NEVER;

  /** Drops what does not fit, or is of another session: the next readings follow soon. */
  void handle(LinkReport report, long nowNanos) {
    if (dueNanos == Engine.NEVER) {
      session = report.session();
      dueNanos = nowNanos + HOLD_NANOS;
    }
    if (report.session() == session) {
      report.readings().stream()
          .limit(LinkReport.MAX_READINGS - readings.size())
          .forEach(readings::add);
    }
  }

  long nextWakeNanos() {
    return dueNanos;
  }

  /** Returns the report that is due to go up, if any. */
  @Nullable LinkReport poll(long nowNanos) {
    if (nowNanos < dueNanos) {
      return null;
    }
    LinkReport merged = new LinkReport(session, List.copyOf(readings));
    readings.clear();
    dueNanos = Engine.NEVER;
    return merged;
  }
}
