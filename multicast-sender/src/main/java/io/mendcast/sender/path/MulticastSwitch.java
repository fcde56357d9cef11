package io.mendcast.sender.path;

import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.sender.budget.LinkCosts;
import io.mendcast.sender.egress.Outlet;
import io.mendcast.sender.unicast.Subscribers;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * Decides whether the stream is multicast. While it is paused, receivers subscribe, and a trial now
 * and then shows them how fast multicast and unicast pass. It stays paused for as long as multicast
 * is too slow for the stream, and the copies get more through.
 */
final class MulticastSwitch {
  /**
   * A trial is judged once most have timed it, or after this long, which outlasts three beacons.
   */
  private static final long TRIAL_NANOS = 800_000_000;

  /** The time between trials doubles from the first of these to the second. */
  private static final long MIN_TRIAL_GAP_NANOS = 1_000_000_000;

  private static final long MAX_TRIAL_GAP_NANOS = 8_000_000_000L;

  /** A full queue takes 1.5 s to drain at 1 Mbit/s. Whoever can subscribe has done so by now. */
  private static final long SUBSCRIBING_NANOS = 3_000_000_000L;

  /** After a pause that was of no use, there is no other for this long. */
  private static final long REST_NANOS = 60_000_000_000L;

  /**
   * To return, multicast must have this much more room than the stream needs, so as not to flap.
   */
  private static final double MARGIN = 1.1;

  /** On a wire, both pass alike. So copies count as better only if they are clearly so. */
  private static final double CLEARLY = 1.5;

  /**
   * On a channel that is known to be slow, a trial by multicast is cut down to block it for about
   * this long. That by unicast is not, since short datagrams would show a fraction of its rate.
   */
  private static final double TRIAL_SECONDS = 0.03;

  /** So many subscribers also time the trial by unicast. */
  private static final int TIMED_BY_UNICAST = 3;

  private final Subscribers subscribers;
  private final Outlet outlet;
  private final int paddingBytes;
  private boolean multicasting = true;
  private boolean awaitsFirstListener;
  private long waitUntilNanos;
  private long restUntilNanos;
  private int trial;
  private boolean trying;
  private long trialNanos;
  private long trialGapNanos;
  private double multicastRate = Double.POSITIVE_INFINITY;
  private boolean tooSlow;

  MulticastSwitch(Subscribers subscribers, Outlet outlet, int paddingBytes) {
    this.subscribers = subscribers;
    this.outlet = outlet;
    this.paddingBytes = paddingBytes;
  }

  boolean isMulticasting() {
    return multicasting;
  }

  /** Returns whether a trial has shown that multicast is too slow, and unicast faster. */
  boolean isTooSlow() {
    return tooSlow;
  }

  /** Returns the rate that the last trial showed, in bit/s; infinite before the first. */
  double multicastRate() {
    return multicastRate;
  }

  /** Pauses until a listener turns up, or a time. */
  void awaitListener(long untilNanos, long nowNanos) {
    pause(untilNanos, nowNanos);
    awaitsFirstListener = true;
  }

  /** Hears that multicast seems not to carry the stream. */
  void handleOverload(long nowNanos) {
    if (multicasting && nowNanos >= restUntilNanos) {
      pause(nowNanos + SUBSCRIBING_NANOS, nowNanos);
    }
  }

  /**
   * Takes the next step of a pause.
   *
   * @param neededRate what the stream needs of multicast, in bit/s
   * @param audience how many receivers report, subscribers or not
   */
  void review(double neededRate, long audience, long nowNanos) {
    if (multicasting) {
      return;
    }
    if (tooSlow && (audience == 0 || subscribers.size() > 0)) {
      // Slow multicast would keep the next listener from being heard. So it is tried again only for
      // one that has long reported and not subscribed.
      waitUntilNanos = nowNanos + REST_NANOS;
    }
    if (subscribers.served().isEmpty()) {
      trying = false;
      if (awaitsFirstListener && audience > 0) {
        // It may be about to subscribe. If not, it is of a release that cannot.
        waitUntilNanos = Math.min(waitUntilNanos, nowNanos + TRIAL_NANOS / 4);
      }
      if (nowNanos >= waitUntilNanos || (tooSlow && subscribers.limit() == 0)) {
        resume(!awaitsFirstListener, nowNanos);
      }
    } else if (!trying && nowNanos >= trialNanos) {
      trying = true;
      trial = trial % 255 + 1;
      trialNanos = nowNanos + TRIAL_NANOS;
      List<InetSocketAddress> timed =
          subscribers.served().stream().limit(TIMED_BY_UNICAST).toList();
      outlet.sendTrial(
          trial,
          (int)
              Math.min(
                  paddingBytes, multicastRate / Byte.SIZE * TRIAL_SECONDS / Fallback.Trial.LENGTH),
          paddingBytes,
          timed,
          nowNanos);
    } else if (trying
        && (nowNanos >= trialNanos || 2 * subscribers.timed(trial) > subscribers.size())) {
      judge(neededRate, nowNanos);
    }
  }

  private void judge(double neededRate, long nowNanos) {
    trying = false;
    trialNanos = nowNanos + trialGapNanos;
    trialGapNanos = Math.min(MAX_TRIAL_GAP_NANOS, 2 * trialGapNanos);
    double multicast = subscribers.trialRate(trial, Subscribe::multicastKbps);
    double unicast = subscribers.trialRate(trial, Subscribe::unicastKbps);
    if (multicast == 0) {
      // It is dropped, and so does no harm. Or the trial was lost, and the next one will tell.
      if (awaitsFirstListener || subscribers.hearNoMulticast()) {
        resume(false, nowNanos);
      }
      return;
    }
    // Later trials have shorter datagrams, which pass more slowly.
    multicastRate =
        tooSlow && multicast < multicastRate && CLEARLY * multicast > multicastRate
            ? multicastRate
            : multicast;
    boolean fits =
        LinkCosts.USABLE_AIR * multicast >= (awaitsFirstListener ? 1 : MARGIN) * neededRate;
    boolean copiesBetter =
        unicast == 0 || unicast > CLEARLY * multicast * subscribers.served().size();
    if (fits || !copiesBetter) {
      // A pause that finds nothing wrong, or nothing better, would only be repeated.
      resume(!tooSlow && !awaitsFirstListener, nowNanos);
    } else {
      tooSlow = true;
      awaitsFirstListener = false;
      waitUntilNanos = nowNanos + REST_NANOS;
    }
  }

  private void pause(long untilNanos, long nowNanos) {
    multicasting = false;
    waitUntilNanos = untilNanos;
    trialNanos = nowNanos;
    trialGapNanos = MIN_TRIAL_GAP_NANOS;
  }

  private void resume(boolean rests, long nowNanos) {
    multicasting = true;
    tooSlow = false;
    awaitsFirstListener = false;
    restUntilNanos = rests ? nowNanos + REST_NANOS : 0;
    subscribers.handleResumed();
  }
}
