package io.mendcast.sender;

import io.mendcast.protocol.Report;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The receivers heard lately, and their reports for the present round. */
final class Audience {
  /** Receivers that report directly; past this, the one silent for longest is forgotten. */
  private static final int MAX_LISTENERS = 10_000;

  /** Three missed keep-alives. */
  private static final long FORGET_NANOS = 32_000_000_000L;

  /** Least recently heard first. */
  private final Map<Long, Listener> listeners = new LinkedHashMap<>(16, 0.75f, true);

  private final List<Listener> reporters = new ArrayList<>();

  /** Notes a receiver, and keeps its losses if they are {@code current}. */
  void handleReport(Report report, boolean current, long nowNanos) {
    Listener listener = listeners.computeIfAbsent(report.receiver(), id -> new Listener());
    listener.heardNanos = nowNanos;
    listener.reception = report.reception();
    if (current && listener.report == null && reporters.size() < MAX_LISTENERS) {
      reporters.add(listener);
      listener.report = report;
    } else if (current
        && listener.report != null
        && (short) (report.poll() - listener.report.poll()) > 0) {
      listener.report = report;
    }
    forgetSilent(nowNanos);
  }

  List<Listener> reporters() {
    return reporters;
  }

  void clearReports() {
    reporters.forEach(listener -> listener.report = null);
    reporters.clear();
  }

  int size() {
    return listeners.size();
  }

  void forgetSilent(long nowNanos) {
    Iterator<Listener> each = listeners.values().iterator();
    while (each.hasNext()
        && (nowNanos - each.next().heardNanos > FORGET_NANOS || size() > MAX_LISTENERS)) {
      each.remove();
    }
  }

  Climate climate() {
    return Climate.of(listeners.values().stream().map(listener -> listener.reception).toList());
  }
}
