package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.sender.egress.SentCodeword;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.Scope;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What the receivers of a small group should lack once the parity has arrived. The next poll tells
 * each its number, and one that agrees need not answer. So on a short budget, which leaves nearly
 * everyone lacking something, a later round draws reports only from those who lost parity.
 */
final class ExpectedLosses {
  /** By receiver, its last report as the parity since then should have changed it. */
  private final Map<Long, Report> reports = new LinkedHashMap<>();

  private final PacketLog log;

  ExpectedLosses(PacketLog log) {
    this.log = log;
  }

  /** Starts afresh from a round's answers. A sample says too little about the next one. */
  void reset(List<Feedback> answers) {
    reports.clear();
    for (Feedback answer : answers) {
      if (answer instanceof Report report && !report.isSample()) {
        reports.put(report.speaker(), report);
      }
      if (reports.size() == Poll.MAX_EXPECTED) {
        return;
      }
    }
  }

  /** Forgets a receiver, which has spoken for itself or left. */
  void remove(long speaker) {
    reports.remove(speaker);
  }

  /** Takes a row of parity, as if every receiver got it. */
  void handleRow(SentCodeword codeword) {
    reports.replaceAll(
        (speaker, report) ->
            report.with(codeword.afterRow(report.lack(), log.position(report.lack().first()))));
  }

  /** Returns what to tell the receivers, and forgets those that should lack no open packet. */
  List<Poll.Expected> announce(Scope scope) {
    reports.values().removeIf(report -> openLosses(report.lack(), scope) == 0);
    return reports.values().stream()
        .map(report -> Poll.Expected.of(report.speaker(), openLosses(report.lack(), scope)))
        .toList();
  }

  /** Returns the reports of those who have not objected. */
  List<Report> reports() {
    return List.copyOf(reports.values());
  }

  private int openLosses(Lack lack, Scope scope) {
    long closed =
        Math.max(0, Math.min(Lack.MAX_SPAN, scope.firstOpen() - log.position(lack.first())));
    return lack.lost().get((int) closed, Lack.MAX_SPAN).cardinality();
  }
}
