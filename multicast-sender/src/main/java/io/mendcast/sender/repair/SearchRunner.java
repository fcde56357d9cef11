package io.mendcast.sender.repair;

import static java.util.Objects.requireNonNull;

import io.mendcast.selection.model.Plan;
import io.mendcast.sender.egress.ParityQueue;
import io.mendcast.sender.egress.ParityRow;
import io.mendcast.sender.schedule.Timing;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a search in slices, between which packets go out, and queues the parity of its plan. */
final class SearchRunner {
  private static final Logger LOG = LoggerFactory.getLogger(SearchRunner.class);

  private final Timing timing;
  private final Allowances allowances;
  private final Codewords codewords;
  private final ParityQueue queue;
  private @Nullable Search running;
  private long stopNanos;
  private boolean windowRepaired;
  private boolean saidFellBack;

  SearchRunner(Timing timing, Allowances allowances, Codewords codewords, ParityQueue queue) {
    this.timing = timing;
    this.allowances = allowances;
    this.codewords = codewords;
    this.queue = queue;
  }

  void handleWindow() {
    windowRepaired = false;
  }

  /** Returns whether any plan has sent parity since the last window closed. */
  boolean isWindowRepaired() {
    return windowRepaired;
  }

  void start(Search search, long nowNanos) {
    running = search;
    stopNanos = nowNanos + timing.planningNanos();
  }

  /** Does one slice. Returns false once the search is over, or out of time, and its plan queued. */
  boolean step(long nowNanos) {
    Search search = requireNonNull(running);
    if (search.planning().step() && nowNanos < stopNanos) {
      return true;
    }
    running = null;
    Plan plan = search.planning().plan();
    if (plan.fellBack() && !saidFellBack) {
      saidFellBack = true;
      LOG.warn("too many losses in a window for a full search; such windows use annealing");
    }
    windowRepaired |= plan.parity() > 0;
    allowances.handlePlan(plan, nowNanos);
    List<ParityRow> rows = codewords.apply(plan, search.origin());
    queue.add(rows, search.deadlineNanos(), search.lastChance(), nowNanos);
    return false;
  }
}
