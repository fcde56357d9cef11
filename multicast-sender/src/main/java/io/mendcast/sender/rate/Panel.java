package io.mendcast.sender.rate;

import io.mendcast.protocol.message.Beacon.Stamp;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** The receivers that report on the link, and what their samples show, taken together. */
final class Panel {
  /** A larger group is sampled. More would notice a smaller minority, and cost more reports. */
  private static final int SIZE = 16;

  /** Leaves room for the luck of the draw, and for a crowd that has not been counted yet. */
  private static final int MAX_MEMBERS = 4 * SIZE;

  /** A member that has been silent this much longer than the others has gone. */
  private static final long SILENCE_NANOS = 1_500_000_000;

  /** A finding waits this long for others to agree. */
  private static final long FINDING_NANOS = 500_000_000;

  /**
   * A new member finds nothing for this long, since a JVM that has just started falls behind like a
   * slow link. Longer is safer, and lets the queue of a link that is narrow from the start grow.
   */
  private static final long WARM_UP_NANOS = 1_500_000_000;

  private static final class Member {
    final History history = new History();
    final long warmNanos;
    long heardNanos;
    boolean hintsAtQueue;
    @Nullable Overuse finding;
    long foundNanos;

    Member(long nowNanos) {
      warmNanos = nowNanos + WARM_UP_NANOS;
    }
  }

  private final Map<Integer, Member> members = new LinkedHashMap<>();
  private long firstFreshBatch;

  /** Returns the {@link Stamp#panelBits} for an audience. Nobody is asked until it is counted. */
  static int bitsFor(long receivers) {
    int bits = Long.SIZE - Long.numberOfLeadingZeros((receivers - 1) / SIZE);
    return receivers == 0 ? Stamp.NO_PANEL : Math.min(bits, Stamp.NO_PANEL - 1);
  }

  void add(int receiver, Sample sample, boolean nearLimit, long nowNanos) {
    if (members.size() < MAX_MEMBERS) {
      members.computeIfAbsent(receiver, unused -> new Member(nowNanos));
    }
    Member member = members.get(receiver);
    if (member != null) {
      member.heardNanos = nowNanos;
      if (sample.batch() >= firstFreshBatch
          && member.history.add(sample)
          && nowNanos >= member.warmNanos) {
        member.hintsAtQueue = DelayDetector.hintsAtQueue(member.history);
        Overuse found = DelayDetector.check(member.history);
        found = found != null ? found : LossDetector.check(member.history, nearLimit);
        if (found != null || nowNanos - member.foundNanos > FINDING_NANOS) {
          member.finding = found;
          member.foundNanos = nowNanos;
        }
      }
    }
    members.values().removeIf(each -> nowNanos - each.heardNanos > SILENCE_NANOS);
  }

  /** Returns whether a queue may be forming for more than half of the members. */
  boolean hintsAtQueue() {
    return 2 * members.values().stream().filter(each -> each.hintsAtQueue).count() > members.size();
  }

  /** Returns the overuse of the middle member, if more than half have found one. */
  @Nullable Overuse ofMajority() {
    List<Overuse> findings = findings();
    int middle = members.size() / 2;
    return middle < findings.size() ? findings.get(middle) : null;
  }

  /**
   * Returns the overuse of the slowest member whose link takes at least so much. More loss alone is
   * no reason to follow a few: it is far more likely to be their radio.
   */
  @Nullable Overuse ofSlowestAbove(double floor) {
    return findings().stream()
        .filter(each -> each.sign() != Overuse.Sign.LOSS && each.capacity() >= floor)
        .findFirst()
        .orElse(null);
  }

  /** Returns the median loss since the last cut, once most members have so many samples of it. */
  OptionalDouble freshLoss(int samples) {
    double[] losses =
        members.values().stream()
            .map(member -> member.history)
            .filter(history -> history.fresh() >= samples)
            .mapToDouble(history -> Sample.loss(history.last(history.fresh())))
            .sorted()
            .toArray();
    return 2 * losses.length > members.size()
        ? OptionalDouble.of(losses[(losses.length - 1) / 2])
        : OptionalDouble.empty();
  }

  /** Notes that an overuse has been answered by a cut, which holds from {@code nextBatch} on. */
  void handleCut(Overuse cause, long nextBatch) {
    firstFreshBatch = nextBatch;
    for (Member member : members.values()) {
      member.history.handleCut(cause.firstBatch());
      member.finding = null;
    }
  }

  /** Notes that the loss since the last cut is random, and so to be expected. */
  void acceptLoss() {
    for (Member member : members.values()) {
      member.history.getUsedToFresh();
      member.finding = null;
    }
  }

  /** Returns them by rising capacity. */
  private List<Overuse> findings() {
    return members.values().stream()
        .map(member -> member.finding)
        .filter(Objects::nonNull)
        .sorted(Comparator.comparingDouble(Overuse::capacity))
        .toList();
  }
}
