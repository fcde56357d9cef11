package io.mendcast.runtime.diagnosis;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.proxy.ProxyStats;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.Intake;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns the counts of a running channel, taken again and again, into rates and times. */
final class Sampler {
  /** Rates are averaged over this long, which is several windows, since repair comes in bursts. */
  private static final long SPAN_NANOS = 10_000_000_000L;

  /** Readings come a second apart, give or take this much. */
  private static final long JITTER_NANOS = 100_000_000;

  /** A sender judges frames over its last windows, which span about so many latencies. */
  private static final int JUDGED_LATENCIES = 8;

  private record Sample(long nanos, ChannelTotals totals, @Nullable Double framesIntact) {}

  /** Tells how long a count has stood still. */
  private static final class Standstill {
    private long count;
    private @Nullable Long sinceNanos;

    Duration update(long newCount, long nowNanos) {
      if (sinceNanos == null || newCount != count) {
        sinceNanos = nowNanos;
      }
      count = newCount;
      return sinceNanos == nowNanos
          ? Duration.ZERO
          : Duration.ofNanos(nowNanos - sinceNanos + JITTER_NANOS);
    }
  }

  private final Deque<Sample> samples = new ArrayDeque<>();
  private final Standstill heard = new Standstill();
  private final Standstill offered = new Standstill();
  private final Standstill putOut = new Standstill();
  private final Standstill shown = new Standstill();
  private long readingsWithContent;
  private long pausedNanos;

  Reading read(ChannelTotals totals, Intake intake, @Nullable SenderView view, long nowNanos) {
    Beacon beacon = intake.beacon();
    Duration silence = heard.update(intake.progress(), nowNanos);
    Duration idle =
        offered.update(beacon == null ? intake.progress() : beacon.nextSequence(), nowNanos);
    Duration dry = putOut.update(bytesOut(totals), nowNanos);
    if (samples.isEmpty() || idle.compareTo(Reading.STOPPED) >= 0) {
      pausedNanos = nowNanos;
    }
    Duration stall = Duration.ofNanos(Math.min(dry.toNanos(), nowNanos - pausedNanos));
    readingsWithContent += view != null && hasContent(view) ? 1 : 0;
    Duration blank =
        readingsWithContent == 0 ? Duration.ZERO : shown.update(readingsWithContent, nowNanos);

    samples.add(new Sample(nowNanos, totals, view == null ? null : view.framesIntact()));
    // A pause is forgotten, or it would lower the rate of the stream that follows it.
    boolean paused =
        !(totals.engine() instanceof ProxyStats) && dry.compareTo(Reading.STOPPED) >= 0;
    while (samples.element().nanos < nowNanos - (paused ? 0 : SPAN_NANOS)) {
      samples.remove();
    }
    Sample first = samples.element();
    Figures recent =
        Figures.between(
            first.totals.engine(),
            totals.engine(),
            nowNanos - first.nanos,
            view,
            framesIntact(view, nowNanos));
    return new Reading(recent, totals, first.totals, intake, view, silence, idle, stall, blank);
  }

  /** At a short latency one estimate covers under a second, which says nothing of the next. */
  private @Nullable Double framesIntact(@Nullable SenderView view, long nowNanos) {
    if (view == null || view.framesIntact() == null) {
      return null;
    }
    long judgedNanos = JUDGED_LATENCIES * view.settings().latency().toNanos();
    long sinceNanos = nowNanos - Math.max(0, SPAN_NANOS - judgedNanos);
    return samples.stream()
        .filter(sample -> sample.nanos >= sinceNanos)
        .flatMap(sample -> Stream.ofNullable(sample.framesIntact))
        .collect(Collectors.averagingDouble(Double::doubleValue));
  }

  private static boolean hasContent(SenderView view) {
    return view.windows().stream()
        .anyMatch(window -> window.packets().chars().anyMatch(mark -> mark != '-'));
  }

  private static long bytesOut(ChannelTotals totals) {
    if (totals.engine() instanceof SenderStats sent) {
      return sent.sourceBytes();
    }
    return totals.engine() instanceof ReceiverStats played ? played.bytesPlayed() : 0;
  }
}
