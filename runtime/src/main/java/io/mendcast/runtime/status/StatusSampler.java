package io.mendcast.runtime.status;

import io.mendcast.proxy.ProxyStats;
import io.mendcast.receiver.ReceiverStats;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.SenderChannel;
import io.mendcast.runtime.status.ChannelStatus.Figures;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads one channel again and again, and turns its totals into recent figures. */
final class StatusSampler {
  /** Rates are averaged over this long, which is several windows, since repair comes in bursts. */
  private static final long SPAN_NANOS = 10_000_000_000L;

  /** A stream that has not moved for this long counts as stopped. */
  private static final long SILENCE_NANOS = 3_000_000_000L;

  static final String AWAITING = "Waiting for the network: ";

  private record Sample(long nanos, Record totals) {}

  private final ChannelRunner runner;
  private final Deque<Sample> samples = new ArrayDeque<>();
  private long bytes;
  private long movedNanos = -SILENCE_NANOS;

  StatusSampler(ChannelRunner runner) {
    this.runner = runner;
  }

  ChannelStatus read(long nowNanos) {
    ChannelRunner.State state = runner.state();
    ChannelTotals totals = runner.channel().flatMap(Channel::totals).orElse(null);
    SenderView view = runner.channel().flatMap(Channel::view).orElse(null);
    Figures recent = totals == null ? Figures.NONE : figures(totals.engine(), view, nowNanos);
    StatusVerdict verdict =
        switch (state) {
          case STARTING ->
              StatusVerdict.waiting(
                  runner.awaited().map(what -> AWAITING + what + ".").orElse("Starting."));
          case ENDED -> StatusVerdict.waiting("The stream has ended.");
          case FAILED -> StatusVerdict.ofFailure(runner.failure().orElseThrow());
          case RUNNING ->
              runner
                  .channel()
                  .flatMap(StatusSampler::inputProblem)
                  .map(StatusVerdict::ofInputProblem)
                  .orElseGet(() -> StatusVerdict.of(recent, totals, view));
        };
    return new ChannelStatus(runner.name(), runner.role(), state, verdict, recent, totals, view);
  }

  private static Optional<String> inputProblem(Channel channel) {
    return channel instanceof SenderChannel sender ? sender.inputProblem() : Optional.empty();
  }

  private Figures figures(Record totals, @Nullable SenderView view, long nowNanos) {
    samples.add(new Sample(nowNanos, totals));
    while (samples.element().nanos < nowNanos - SPAN_NANOS) {
      samples.remove();
    }
    Record earlier = samples.element().totals;
    if (totals instanceof SenderStats now && earlier instanceof SenderStats then && view != null) {
      boolean heard = now.receivers() > 0;
      long saved = now.inputBytesSaved() - then.inputBytesSaved();
      long unsent = saved + now.inputBytesDropped() - then.inputBytesDropped();
      return new Figures(
          rate(then.sourceBytes(), now.sourceBytes(), nowNanos),
          now.receivers(),
          view.framesIntact(),
          heard ? now.meanLoss() : null,
          heard ? now.meanResidualLoss() : null,
          share(
              Math.max(0, now.repairBytes() - then.repairBytes() - unsent),
              now.sourceBytes() - then.sourceBytes() + unsent),
          view.settings().repairBudget(),
          share(now.unicastBytes() - then.unicastBytes(), now.sourceBytes() - then.sourceBytes()),
          view.settings().unicastBudget());
    }
    if (totals instanceof ReceiverStats now && earlier instanceof ReceiverStats then) {
      long leftOut = now.packetsLeftOut() - then.packetsLeftOut();
      long lost = leftOut + now.packetsRecovered() - then.packetsRecovered();
      return new Figures(
          rate(then.bytesPlayed(), now.bytesPlayed(), nowNanos),
          null,
          null,
          share(lost, lost + now.packetsReceived() - then.packetsReceived()),
          share(leftOut, leftOut + now.packetsPlayed() - then.packetsPlayed()),
          null,
          null,
          null,
          null);
    }
    return new Figures(
        null, ((ProxyStats) totals).receivers(), null, null, null, null, null, null, null);
  }

  private double rate(long thenBytes, long nowBytes, long nowNanos) {
    long spanNanos = nowNanos - samples.element().nanos;
    movedNanos = nowBytes > bytes ? nowNanos : movedNanos;
    bytes = nowBytes;
    if (nowNanos - movedNanos >= SILENCE_NANOS) {
      // Forget the samples, or the silence would lower the rate of the stream that follows it.
      while (samples.size() > 1) {
        samples.remove();
      }
      return 0;
    }
    return spanNanos == 0 ? 0 : 8e9 * (double) (nowBytes - thenBytes) / (double) spanNanos;
  }

  private static @Nullable Double share(long part, long whole) {
    return whole <= 0 ? null : (double) part / (double) whole;
  }
}
