package io.mendcast.cli.planning;

import static io.mendcast.cli.planning.SweepOptions.requireWithin;

import io.mendcast.cli.options.CommonRepairOptions;
import io.mendcast.cli.values.Values;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.report.Measure.Unit;
import io.mendcast.simulator.study.Delivery;
import io.mendcast.simulator.study.LossMix;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The options of {@code simulate} that only the engines heed, and {@code --gop} does not. */
final class EngineOptions {
  private static final Logger LOG = LoggerFactory.getLogger(EngineOptions.class);
  private static final int MAX_DELAY_MILLIS = 30_000;

  /** Packets times receivers in a run: a few minutes' work. */
  private static final double MAX_DELIVERIES = 1e8;

  /** Encoding and decoding take far longer than simulating. */
  private static final Duration ENCODED_DURATION = Duration.ofMinutes(1);

  private static final double USUAL_UNICAST_LOSS = 0.01;

  @Option(names = "--delay", paramLabel = "TIME", description = "One way. Default: 1ms.")
  private Duration delay = NetworkConditions.LAN_DELAY;

  @Option(
      names = "--jitter",
      paramLabel = "TIME",
      description = "Hold each datagram up to this much longer, in order.")
  private Duration jitter = Duration.ZERO;

  @Option(
      names = "--reorder",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "Hold these datagrams 10 ms longer, so that others overtake them.")
  private double reordering;

  @Option(
      names = "--feedback-loss",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "Lose these reports.")
  private double feedbackLoss;

  @Mixin private final CommonRepairOptions repair = new CommonRepairOptions();

  @Option(
      names = "--unicast-loss",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description =
          "Lose these unicast datagrams, both ways. Default: 1%% if --unicast-budget is a share and there is no access point.")
  private @Nullable Double unicastLoss;

  @Mixin private final AccessPointOptions wifi = new AccessPointOptions();

  @Option(
      names = "--link-queue",
      paramLabel = "TIME",
      description =
          "Lose what would wait longer than this for a link of --link-rate. Default: 100ms.")
  private Duration linkQueue = Duration.ofMillis(100);

  @Option(
      names = "--proxies",
      paramLabel = "FANOUT",
      description = "Put the receivers behind a tree of proxies with so many children each.")
  private @Nullable Integer fanout;

  @Option(
      names = "--duration",
      paramLabel = "TIME",
      description = "Send only this much of the clip. Default: all, but less to a huge group.")
  private @Nullable Duration duration;

  /** Returns as much of the clip as is to be sent to a group, and says what a large one changes. */
  Clip shorten(Clip clip, int receivers) {
    if (receivers > Scenario.MAX_RECEIVERS_WITH_PAYLOADS) {
      LOG.info(
          "in groups of over {}, receivers skip the arithmetic on payloads; no figure depends on it",
          Scenario.MAX_RECEIVERS_WITH_PAYLOADS);
    }
    if (duration != null) {
      return clip.first(duration.toNanos());
    }
    double share = MAX_DELIVERIES / receivers / (clip.tsPackets() / 7.0);
    if (share >= 1) {
      return clip;
    }
    Clip start = clip.first((long) (share * (double) clip.durationNanos()));
    LOG.warn(
        "for {} receivers, only the first {} ms of the clip are sent; --duration changes that",
        receivers,
        start.durationNanos() / 1_000_000);
    return start;
  }

  /** Returns how much of a source is to be encoded. */
  Duration encodedDuration() {
    if (sender().build().dropFrames()) {
      throw Failure.usage("--drop-frames is for ready streams; leave it or --encode out");
    }
    return duration == null ? ENCODED_DURATION : duration;
  }

  Delivery delivery(SweepOptions sweep) throws IOException {
    LossMix loss = sweep.lossMix();
    if (fanout != null) {
      requireWithin("--proxies", Unit.COUNT, fanout, 2, Roster.MAX_CHILDREN);
    }
    requireWithin("--delay", Unit.MILLISECONDS, (double) delay.toMillis(), 0, MAX_DELAY_MILLIS);
    requireWithin("--jitter", Unit.MILLISECONDS, (double) jitter.toMillis(), 0, MAX_DELAY_MILLIS);
    requireWithin("--reorder", Unit.SHARE, reordering, 0, 1);
    requireWithin("--feedback-loss", Unit.SHARE, feedbackLoss, 0, 1);
    requireWithin(
        "--link-queue", Unit.MILLISECONDS, (double) linkQueue.toMillis(), 0, MAX_DELAY_MILLIS);
    CommonRepairOptions.checkFlags(this::sender);
    SenderSettings told = sender().build();
    CommonRepairOptions.checkFlags(wifi::accessPoint);
    double lostOneWay = feedbackLoss + unicastLoss(told) * (1 - feedbackLoss);
    boolean autoLatency = sweep.isLatencyAuto();
    return new Delivery(
        loss,
        fanout == null ? 0 : fanout,
        losses -> {
          NetworkConditions wire =
              new NetworkConditions(losses, delay, jitter, reordering, lostOneWay)
                  .withLink(told.linkRate(), linkQueue);
          return wifi.isGiven() ? wire.behind(wifi.accessPoint()) : wire;
        },
        () -> autoLatency ? sender().autoLatency() : sender());
  }

  /**
   * An access point loses unicast by itself, and top-ups that nobody asked for change no network.
   */
  private double unicastLoss(SenderSettings told) {
    if (unicastLoss != null) {
      requireWithin("--unicast-loss", Unit.SHARE, unicastLoss, 0, 1);
      return unicastLoss;
    }
    boolean hasShare = told.unicastBudget() > 0 && !told.automatic().unicastBudget();
    return hasShare && !wifi.isGiven() ? USUAL_UNICAST_LOSS : 0;
  }

  /**
   * Only receivers that found the sender by name can fall back to unicast. The name must not make
   * the stream compact too, or the run would not compare with one on a wire.
   */
  private SenderSettings.Builder sender() {
    SenderSettings.Builder builder = repair.builder(Scenario.GROUP);
    boolean compact = builder.build().compact();
    return builder.named(wifi.isGiven()).compact(compact);
  }
}
