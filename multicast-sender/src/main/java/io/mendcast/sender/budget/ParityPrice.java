package io.mendcast.sender.budget;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.Plan;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Prices a parity packet, so that the budget goes to the windows where it buys most.
 *
 * <p>Recent windows stand for those to come. Their demand, what each further packet would have been
 * worth, is pooled and met from the top with their income and a part of the savings. The first
 * packet left unbought sets the price: spending now on less would be a loss.
 */
public final class ParityPrice {
  /** How far back windows count. Long enough for both a long GOP's valuable start and its end. */
  private static final long HISTORY_NANOS = 12_000_000_000L;

  /** Savings are planned to last this long. */
  private static final double HORIZON_NANOS = 3e9;

  /** A window's first plan keeps the income of this long in hand, for its later rounds. */
  private static final double RESERVE_NANOS = 0.4e9;

  /** A stream that waits for the link is to catch up in about so many windows. */
  private static final double LINK_HORIZON_WINDOWS = 10;

  private static final int MAX_WINDOWS = 128;

  /**
   * There is no price until so many windows, and a third of all, have wanted more than they earned;
   * at the start, until all have.
   */
  private static final int MIN_WANTING_WINDOWS = 3;

  private static final class Window {
    final long fromNanos;
    double income;
    final List<Double> demand = new ArrayList<>();

    /** The part of the demand that no plan has met, the most valuable first. */
    final Deque<Double> unmet = new ArrayDeque<>();

    Window(long fromNanos, double income) {
      this.fromNanos = fromNanos;
      this.income = income;
    }
  }

  private final Deque<Window> history = new ArrayDeque<>();
  private final double scale;
  private @Nullable Window current;

  /** Ascending. */
  private double[] demand = {};

  private double income;
  private double historyNanos;

  public ParityPrice(long latencyNanos) {
    scale = Math.max(1, latencyNanos / 1e9);
  }

  /** Takes a window that has just closed, with its income in parity packets. */
  public void openWindow(long fromNanos, double windowIncome) {
    if (current != null) {
      history.addLast(current);
    }
    while (history.size() > MAX_WINDOWS
        || (!history.isEmpty()
            && (double) (fromNanos - history.getFirst().fromNanos) > scale * HISTORY_NANOS)) {
      history.removeFirst();
    }
    current = new Window(fromNanos, windowIncome);

    demand =
        history.stream()
            .flatMap(window -> window.demand.stream())
            .mapToDouble(worth -> worth)
            .sorted()
            .toArray();
    // One outage can want more than many windows earn, but says nothing of the windows to come.
    long wanting = history.stream().filter(window -> window.demand.size() > window.income).count();
    if (wanting < Math.min(MIN_WANTING_WINDOWS, history.size()) || 3 * wanting <= history.size()) {
      demand = new double[0];
    }
    income = history.stream().mapToDouble(window -> window.income).sum();
    historyNanos = history.isEmpty() ? 0 : (double) (fromNanos - history.getFirst().fromNanos);
  }

  /**
   * Takes a plan for the present window. The first plan shows the window's whole demand, and later
   * ones add only what they sent. Parity whose worth is not known comes off the income.
   */
  public void record(Plan plan) {
    if (current == null) {
      return;
    }
    int valued = Math.min(plan.parity(), plan.demand().size());
    if (current.demand.isEmpty()) {
      current.demand.addAll(plan.demand());
      current.unmet.addAll(plan.demand().subList(valued, plan.demand().size()));
    } else {
      int added = valued;
      // What was worth as much as this plan's last packet had only been put off, and is counted.
      while (added > 0
          && !current.unmet.isEmpty()
          && current.unmet.getFirst() >= plan.demand().get(valued - 1)) {
        current.unmet.removeFirst();
        added--;
      }
      current.demand.addAll(plan.demand().subList(0, added));
    }
    current.income -= plan.parity() - valued;
  }

  /**
   * Returns the price of a packet, in frames of damage.
   *
   * @param savings the packets that the budget has saved up
   * @param linkSpare the packets that the link can send and still catch up within a window
   */
  public double at(double savings, double linkSpare) {
    if (demand.length == 0 || historyNanos <= 0) {
      return Allowance.FLOOR_PRICE;
    }
    double reserveNanos = current == null || current.demand.isEmpty() ? RESERVE_NANOS : 0;
    double fromSavings = (savings * historyNanos / scale - income * reserveNanos) / HORIZON_NANOS;
    double fromLink = linkSpare * history.size() / LINK_HORIZON_WINDOWS;
    double supply = income + Math.min(fromSavings, fromLink);
    int unbought = demand.length - 1 - (int) Math.max(0, supply);
    return unbought < 0 ? Allowance.FLOOR_PRICE : demand[unbought];
  }
}
