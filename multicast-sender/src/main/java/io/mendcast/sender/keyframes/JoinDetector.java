package io.mendcast.sender.keyframes;

import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.schedule.Timing;
import io.mendcast.sender.stream.PacketLog;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Tells that a receiver has joined. Ordinary answers show that for those that do not ask for a key
 * frame themselves: 0.1.0, and every receiver of a ready stream.
 *
 * <p>A new id alone proves nothing, since a receiver may have come from a proxy, or not have had
 * its turn to answer. So the answer must also show that it has heard little of the stream.
 */
public final class JoinDetector {
  /** A receiver has measured its loss after 64 packets; the rest allows for those on their way. */
  private static final int UNMEASURED_PACKETS = 96;

  /**
   * A receiver keeps packets for two latencies. If its losses begin within this many, then that is
   * where it began.
   */
  private static final double SURELY_KEPT_LATENCIES = 1.5;

  private final PacketLog log;
  private final Roster roster;
  private final KeyFrameDemand demand;
  private final AudienceGrowth growth;
  private final long keptNanos;

  /** Receivers that have left for a proxy, whose count they raise without being new. */
  private long moved;

  public JoinDetector(PacketLog log, Roster roster, KeyFrameDemand demand, long latencyNanos) {
    this.log = log;
    this.roster = roster;
    this.demand = demand;
    growth = new AudienceGrowth(latencyNanos);
    keptNanos = (long) (SURELY_KEPT_LATENCIES * (double) latencyNanos);
  }

  public void handleRequest(KeyFrameRequest request, long nowNanos) {
    demand.handleNeed(log.position(request.from()), nowNanos);
  }

  /** Takes an answer before the roster does. {@code latest} is the last poll that was made. */
  public void handleAnswer(Feedback answer, @Nullable Poll latest, long nowNanos) {
    Roster.Child before = roster.find(answer.speaker());
    if (answer instanceof Summary summary) {
      if (unmeasured(summary.cohorts()) > (before == null ? 0 : unmeasured(before.cohorts()))) {
        demand.handleNeed(log.end() - UNMEASURED_PACKETS, nowNanos);
      }
    } else if (answer instanceof Report report && before == null) {
      if (latest != null && showsItsStart(report, latest, nowNanos)) {
        demand.handleNeed(log.position(report.lack().first()), nowNanos);
      } else if (!report.reception().measured()) {
        // A slow stream takes long for so many packets, but a newcomer answers its first poll.
        long lately =
            report.share() < 1
                ? 0
                : log.firstSentAfter(nowNanos - keptNanos - Timing.IDLE_POLL_NANOS);
        demand.handleNeed(Math.max(lately, log.end() - UNMEASURED_PACKETS), nowNanos);
      }
    }
  }

  /** Takes the leave of a speaker, before the roster forgets it. */
  public void handleLeaving(long speaker) {
    moved += roster.hasReceiver(speaker) ? 1 : 0;
  }

  /** Keeps an eye on the number of receivers behind proxies, while the stream flows. */
  public void handlePacket(long nowNanos) {
    if (nowNanos >= growth.dueNanos()) {
      long proxied =
          roster.proxies().stream()
              .flatMap(proxy -> proxy.cohorts().stream())
              .mapToLong(Cohort::receivers)
              .sum();
      growth
          .add(proxied - moved, log.end(), nowNanos)
          .ifPresent(position -> demand.handleNeed(position, nowNanos));
    }
  }

  /** A receiver tells of all the packets that a poll asks about, unless it came later. */
  private boolean showsItsStart(Report report, Poll poll, long nowNanos) {
    long first = log.position(report.lack().first());
    return report.poll() == poll.id()
        && poll.count() <= Lack.MAX_SPAN
        && first > log.position(poll.end()) - poll.count()
        && first >= log.firstSentAfter(nowNanos - keptNanos);
  }

  private static long unmeasured(List<Cohort> cohorts) {
    return cohorts.stream()
        .filter(cohort -> !cohort.mean().measured())
        .mapToLong(Cohort::receivers)
        .sum();
  }
}
