package io.mendcast.protocol.peers;

import com.google.common.collect.Iterables;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** The receivers and proxies that report to one proxy or sender, and how those behind them fare. */
public final class Roster {
  /** The most that report directly. Further ones are refused until one falls silent. */
  public static final int MAX_CHILDREN = 20_000;

  /** With no poll to answer, a proxy sends a summary this often, to keep its count alive. */
  public static final long PROXY_KEEP_ALIVE_NANOS = 1_000_000_000;

  /** A few missed keep-alives, which a receiver sends every 8 s and a proxy every second. */
  public static final long RECEIVER_SILENCE_NANOS = 32_000_000_000L;

  private static final long PROXY_SILENCE_NANOS = 2_500_000_000L;

  /**
   * One that reports here.
   *
   * @param cohorts itself, or for a proxy those behind it
   */
  public record Child(long speaker, long heardNanos, List<Cohort> cohorts) {}

  /** Each is least recently heard first. */
  private final Map<Long, Child> receivers = new LinkedHashMap<>();

  private final Map<Long, Child> proxies = new LinkedHashMap<>();
  private long receiverSilenceNanos = RECEIVER_SILENCE_NANOS;

  private final LongPredicate gone;

  /** Makes one in which all count as heard until they are forgotten. */
  public Roster() {
    this(speaker -> false);
  }

  /** {@code gone} tells sooner than the roster could that a speaker has fallen silent. */
  public Roster(LongPredicate gone) {
    this.gone = gone;
  }

  /** Notes a speaker. Returns false if it is new and there is no room. */
  public boolean heard(Feedback answer, long nowNanos) {
    Map<Long, Child> kind = answer instanceof Report ? receivers : proxies;
    if (size() >= MAX_CHILDREN && !kind.containsKey(answer.speaker())) {
      forgetSilent(nowNanos);
      if (size() >= MAX_CHILDREN) {
        return false;
      }
    }
    List<Cohort> cohorts =
        answer instanceof Report report
            ? List.of(new Cohort(1, report.reception()))
            : ((Summary) answer).cohorts();
    kind.remove(answer.speaker());
    kind.put(answer.speaker(), new Child(answer.speaker(), nowNanos, cohorts));
    return true;
  }

  /** Returns what a receiver or a proxy last said, if it reports here. */
  public @Nullable Child find(long speaker) {
    return receivers.getOrDefault(speaker, proxies.get(speaker));
  }

  /** Returns whether a speaker is a receiver that reports here. */
  public boolean hasReceiver(long speaker) {
    return receivers.containsKey(speaker);
  }

  /** Forgets one that now reports elsewhere. */
  public void remove(long speaker) {
    receivers.remove(speaker);
    proxies.remove(speaker);
  }

  /** Waits longer for receivers, when thinning lets each speak only this often. */
  public void expectReceiversEvery(long nanos) {
    receiverSilenceNanos = Math.max(RECEIVER_SILENCE_NANOS, 6 * nanos);
  }

  /** Returns after how long a silent receiver is forgotten. */
  public long receiverSilenceNanos() {
    return receiverSilenceNanos;
  }

  /** Forgets those that have fallen silent. */
  public void forgetSilent(long nowNanos) {
    forget(receivers, nowNanos - receiverSilenceNanos);
    forget(proxies, nowNanos - PROXY_SILENCE_NANOS);
  }

  /** Returns the number of receivers and proxies that report here. */
  public int size() {
    return receivers.size() + proxies.size();
  }

  /** Returns the receivers that report here, as a live view. */
  public Collection<Child> receivers() {
    return Collections.unmodifiableCollection(receivers.values());
  }

  /** Returns the proxies that report here, as a live view. */
  public Collection<Child> proxies() {
    return Collections.unmodifiableCollection(proxies.values());
  }

  /** Returns all receivers, at any depth. */
  public List<Cohort> cohorts() {
    return cohortsWithout(speaker -> false);
  }

  /** Returns the same without those that are gone, and may only have an outage. */
  public List<Cohort> heardCohorts() {
    return cohortsWithout(gone);
  }

  private List<Cohort> cohortsWithout(LongPredicate leftOut) {
    List<Cohort> all = new ArrayList<>(size());
    for (Child child : Iterables.concat(receivers.values(), proxies.values())) {
      if (!leftOut.test(child.speaker)) {
        all.addAll(child.cohorts);
      }
    }
    return Cohort.merge(all);
  }

  private static void forget(Map<Long, Child> children, long beforeNanos) {
    Iterator<Child> each = children.values().iterator();
    while (each.hasNext() && each.next().heardNanos < beforeNanos) {
      each.remove();
    }
  }
}
