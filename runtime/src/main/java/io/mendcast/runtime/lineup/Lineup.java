package io.mendcast.runtime.lineup;

import io.mendcast.input.remote.PasswordRefused;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a member running for each of a changing list of plans, and tries those again that fail. One
 * thread runs it, and any other may change it, ask it and stop it.
 */
public final class Lineup {
  private static final Logger LOG = LoggerFactory.getLogger(Lineup.class);

  private static final long STEP_MILLIS = 250;

  /** Longer than the longest latency, for which a sender stays to repair. */
  private static final long LEAVING_NANOS = 40_000_000_000L;

  private enum Phase {
    NEW,
    RUNNING,
    ENDED,
    FAILED
  }

  /** A plan, and the latest member that was made of it. */
  private static final class Slot {
    final Plan plan;
    final Backoff backoff = new Backoff();
    Member member;
    Phase phase = Phase.NEW;
    CompletableFuture<Optional<Throwable>> ended = new CompletableFuture<>();
    @Nullable Throwable failure;
    boolean failureIsNews;
    long leftNanos;

    Slot(Plan plan) {
      this.plan = plan;
      member = plan.make();
    }

    boolean awaitsRetry() {
      return phase == Phase.FAILED
          && plan.retry() != Plan.Retry.NEVER
          && !(failure != null && PasswordRefused.forbidsRestart(failure));
    }

    boolean keepsProcess() {
      return phase == Phase.NEW
          || phase == Phase.RUNNING
          || (awaitsRetry() && plan.retry() == Plan.Retry.ALWAYS);
    }
  }

  private final Journal journal;
  private final List<Slot> leaving = new ArrayList<>();
  private List<Slot> slots;
  private boolean stopping;

  /** Starts nothing until it is run. */
  public Lineup(List<? extends Plan> plans, Journal journal) {
    this.journal = journal;
    slots = plans.stream().map(Slot::new).toList();
  }

  /**
   * Takes a new list. The members of plans that stay are not touched. New ones start when those
   * that go have ended, since they may need the same ports, files and addresses.
   */
  @SuppressWarnings("ReferenceEquality") // Plans are told apart by their identity.
  public synchronized void change(List<? extends Plan> plans) {
    if (stopping) {
      return;
    }
    List<Slot> before = slots;
    slots =
        plans.stream()
            .map(
                plan ->
                    before.stream()
                        .filter(slot -> slot.plan == plan)
                        .findFirst()
                        .orElseGet(() -> new Slot(plan)))
            .toList();
    before.stream().filter(slot -> !slots.contains(slot)).forEach(this::dismiss);
    notifyAll();
  }

  /** Asks all members for an orderly end, and returns at once. */
  public synchronized void stop() {
    stopping = true;
    slots.forEach(slot -> slot.member.stop());
    notifyAll();
  }

  /** Runs until no member is left to wait for, and returns the failures of those that are down. */
  public synchronized List<Throwable> run() throws InterruptedException {
    while (step(SystemClock.nowNanos())) {
      wait(STEP_MILLIS);
    }
    stopping = true;
    return slots.stream().flatMap(slot -> slot.ended.getNow(Optional.empty()).stream()).toList();
  }

  /** Returns how many plans it has. */
  public synchronized int size() {
    return slots.size();
  }

  /** Returns the channels for the status, in the order of the plans. */
  public synchronized List<ListedChannel> listed() {
    long nowNanos = SystemClock.nowNanos();
    List<ListedChannel> all = new ArrayList<>();
    for (Slot slot : slots) {
      for (ListedChannel channel : slot.member.listed()) {
        boolean retried = slot.awaitsRetry() && !stopping;
        all.add(
            (retried ? channel.retried(slot.backoff, nowNanos) : channel)
                .with(slot.plan.findings()));
      }
    }
    return all;
  }

  /** Does what is due, and returns whether there is more to wait for. */
  synchronized boolean step(long nowNanos) {
    leaving.removeIf(slot -> hasLeft(slot, nowNanos));
    slots.forEach(slot -> noteEnd(slot, nowNanos));
    boolean goesOn =
        slots.stream()
            .anyMatch(slot -> stopping ? slot.phase == Phase.RUNNING : slot.keepsProcess());
    for (Slot slot : slots) {
      boolean retried = goesOn && !stopping && slot.awaitsRetry();
      logFailure(slot, retried, nowNanos);
      if (retried && slot.backoff.isDue(nowNanos) && leaving.isEmpty()) {
        slot.member = slot.plan.make();
        journal.forget(slot.plan.name());
        start(slot, nowNanos);
      } else if (slot.phase == Phase.NEW && !stopping && leaving.isEmpty()) {
        start(slot, nowNanos);
      }
    }
    return goesOn || !leaving.isEmpty();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The callback only wakes the thread.
  private void start(Slot slot, long nowNanos) {
    slot.phase = Phase.RUNNING;
    slot.backoff.handleStart(nowNanos);
    slot.ended = slot.member.ended();
    slot.ended.thenRun(this::wake);
    slot.member.start();
  }

  private synchronized void wake() {
    notifyAll();
  }

  private void dismiss(Slot slot) {
    if (slot.phase == Phase.RUNNING) {
      slot.member.stop();
      slot.leftNanos = SystemClock.nowNanos();
      leaving.add(slot);
    } else {
      journal.forget(slot.plan.name());
    }
  }

  private boolean hasLeft(Slot slot, long nowNanos) {
    String label = label(slot);
    if (slot.ended.isDone()) {
      slot.ended
          .join()
          .ifPresent(cause -> logError(label + " has failed as it stopped", cause, ""));
    } else if (nowNanos - slot.leftNanos < LEAVING_NANOS) {
      return false;
    } else {
      LOG.warn("{} does not stop, and is no longer waited for; check its input and outputs", label);
    }
    journal.forget(slot.plan.name());
    return true;
  }

  private static void noteEnd(Slot slot, long nowNanos) {
    if (slot.phase != Phase.RUNNING || !slot.ended.isDone()) {
      return;
    }
    Throwable failure = slot.ended.join().orElse(null);
    slot.phase = failure == null ? Phase.ENDED : Phase.FAILED;
    if (failure != null) {
      slot.failureIsNews =
          slot.backoff.handleFailure(nowNanos)
              || !failure.toString().equals(String.valueOf(slot.failure));
    }
    slot.failure = failure;
  }

  /** The failure that ends an only channel is left to the command, as its own. */
  private void logFailure(Slot slot, boolean retried, long nowNanos) {
    if (slot.failureIsNews && slot.failure != null && (retried || slots.size() > 1)) {
      String next =
          retried
              ? "; it is tried again in %d s, and then ever less often"
                  .formatted(slot.backoff.left(nowNanos).toSeconds())
              : "";
      logError(label(slot) + " has failed", slot.failure, next);
    }
    slot.failureIsNews = false;
  }

  private static void logError(String what, Throwable cause, String next) {
    Optional<String> words = Failure.explain(cause);
    if (words.isPresent()) {
      LOG.error("{}: {}{}", what, words.get(), next);
    } else {
      LOG.error("{}{}", what, next, cause);
    }
  }

  private static String label(Slot slot) {
    return slot.plan.name().isEmpty() ? "the channel" : "channel " + slot.plan.name();
  }
}
