package io.mendcast.sender.rate;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the panel's samples say of the path: an access point's {@link Hold}, or else the rate of a
 * narrow link. That rate is for a ready stream, which cannot slow down and so needs all the room:
 * unlike a {@link RateController}, it keeps no margin.
 */
final class PathEstimate {
  private static final int MAX_MEMBERS = 64;

  /** A hold is looked for in so many samples. */
  private static final int HOLD_SAMPLES = 25;

  /** It is forgotten once it has been gone for as long as it had shown, or for this long. */
  private static final long HOLD_NANOS = 5_000_000_000L;

  private static final long SILENCE_NANOS = 1_500_000_000;

  /**
   * A queue on the link is drained within about this long, at no less than this share of the rate.
   */
  private static final double DRAIN_NANOS = 1e9;

  private static final double LEAST_PACE = 0.7;

  /** While no queue shows, the rate grows by this share times the cube of the seconds. */
  private static final double GROWTH = 0.01;

  /** At this many times the stream's rate, the link counts as unlimited again. */
  private static final double AMPLE = 4;

  private static final class Member {
    final History history = new History();
    long heardNanos;
  }

  private final Map<Integer, Member> members = new HashMap<>();
  private @Nullable Hold hold;
  private long firstHeldNanos;
  private long heldNanos;
  private double capacity = Double.POSITIVE_INFINITY;
  private double pace = Double.POSITIVE_INFINITY;
  private long queuedNanos;

  void add(int receiver, Sample sample, long nowNanos) {
    if (!Double.isNaN(sample.stallSeconds())
        && (members.size() < MAX_MEMBERS || members.containsKey(receiver))) {
      Member member = members.computeIfAbsent(receiver, unused -> new Member());
      member.history.add(sample);
      member.heardNanos = nowNanos;
    }
  }

  @Nullable Hold hold() {
    return hold;
  }

  /** Returns the rate that the link was last found to have, in bit/s; infinite if none was. */
  double capacity() {
    return capacity;
  }

  /** Returns the rate to send at: lower while a queue drains, and higher to find more room. */
  double pace() {
    return pace;
  }

  void update(double streamRate, long nowNanos) {
    members.values().removeIf(member -> nowNanos - member.heardNanos > SILENCE_NANOS);
    Hold held = middle(history -> Hold.in(latest(history)), Hold::multicastRate);
    if (held != null && membersAgree()) {
      firstHeldNanos = hold == null ? nowNanos : firstHeldNanos;
      boolean timed = hold == null || Double.isFinite(held.multicastRate());
      hold =
          timed
              ? held
              : new Hold(
                  held.periodNanos(),
                  held.silenceNanos(),
                  Objects.requireNonNull(hold).multicastRate());
      heldNanos = nowNanos;
    } else if (!members.isEmpty()
        && nowNanos - heldNanos > Math.min(HOLD_NANOS, heldNanos - firstHeldNanos)) {
      hold = null;
    }
    QueuedRate queued =
        middle(history -> QueuedRate.in(history.last(history.fresh())), QueuedRate::rate);
    if (queued != null) {
      capacity = queued.rate();
      pace = capacity * Math.max(LEAST_PACE, 1 - (double) queued.queueNanos() / DRAIN_NANOS);
      queuedNanos = nowNanos;
    } else {
      pace = capacity * (1 + GROWTH * Math.pow((double) (nowNanos - queuedNanos) / 1e9, 3));
    }
    if (pace > AMPLE * streamRate) {
      capacity = Double.POSITIVE_INFINITY;
      pace = capacity;
    }
  }

  /**
   * An access point holds multicast for all stations at once, as each one's own jitter does not.
   */
  private boolean membersAgree() {
    List<List<Sample>> all =
        members.values().stream().map(member -> latest(member.history)).toList();
    long agreeing =
        IntStream.range(1, all.size())
            .filter(i -> Hold.isShared(all.get(i - 1), all.get(i)))
            .count();
    return 2 * agreeing >= all.size() - 1;
  }

  private static List<Sample> latest(History history) {
    return history.last(Math.min(HOLD_SAMPLES, history.fresh()));
  }

  /** Returns the middle member's finding, if more than half of them have one. */
  private <T> @Nullable T middle(Function<History, @Nullable T> finding, ToDoubleFunction<T> rate) {
    List<T> found =
        members.values().stream()
            .map(member -> finding.apply(member.history))
            .filter(Objects::nonNull)
            .sorted(Comparator.comparingDouble(rate))
            .toList();
    return 2 * found.size() > members.size() ? found.get(found.size() / 2) : null;
  }
}
