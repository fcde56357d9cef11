package io.mendcast.cli.planning;

import static io.mendcast.cli.options.CommonRepairOptions.checkFlags;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.mendcast.cli.values.OrAuto;
import io.mendcast.cli.values.Values;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.gop.GopRun;
import io.mendcast.simulator.report.Measure;
import io.mendcast.simulator.study.LossMix;
import io.mendcast.simulator.study.LossTrace;
import io.mendcast.simulator.study.Sweep;
import io.mendcast.simulator.study.SweepPoint;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The group, its losses and its budget, for {@code simulate}. A list of values is a sweep. */
final class SweepOptions {
  private static final int MAX_RECEIVERS = 200_000;
  private static final int MAX_BURST = 10_000;

  @Option(names = "--receivers", split = ",", paramLabel = "N", description = "Default: 8.")
  private List<Integer> receivers = List.of(8);

  @Option(
      names = "--loss",
      split = ",",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "What each receiver loses, independently of the others. Default: 5%%.")
  private @Nullable List<Double> loss;

  @Option(
      names = "--burst",
      split = ",",
      paramLabel = "PACKETS",
      description = "The mean length of a run of losses. Default: independent losses.")
  private @Nullable List<Double> burst;

  @Option(
      names = "--shared-loss",
      split = ",",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "Further loss, which hits all receivers at once.")
  private @Nullable List<Double> sharedLoss;

  @Option(
      names = "--receiver-loss",
      split = ",",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "Not a sweep: the rates of the first receivers. The others have --loss.")
  private List<Double> receiverLoss = List.of();

  @Option(
      names = "--loss-trace",
      paramLabel = "FILE",
      description = "In place of --loss: a line for each receiver, of 0 (arrived) and 1 (lost).")
  private @Nullable Path trace;

  @Option(
      names = "--repair-budget",
      split = ",",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description =
          "The most repair bytes, as a share of the stream's. Default: ${bundle:default--repair-budget}.")
  private @Nullable List<Double> budget;

  @Option(
      names = "--latency",
      split = ",",
      paramLabel = "TIME",
      converter = OrAuto.Time.class,
      description =
          "From sending to playout. Default: ${bundle:default--latency}, or auto with --encode.")
  private @Nullable List<OrAuto<Duration>> latency;

  @Option(
      names = "--parity",
      split = ",",
      paramLabel = "K",
      description = "With --gop: repair packets for each GOP. Default: 1.")
  private List<Integer> parity = List.of(1);

  /** Returns the values of each setting that applies, in the order of the table's columns. */
  Sweep sweep(boolean gop, boolean encoded) {
    Map<Measure, List<Double>> sweep = new LinkedHashMap<>();
    Set<Measure> unstated = new HashSet<>();
    if (trace == null) {
      put(sweep, "--loss", Measure.LOSS, loss == null ? List.of(0.05) : loss, 0, 1);
    } else if (loss != null) {
      throw Failure.usage("--loss-trace takes the place of --loss; give only one of them");
    }
    if (burst != null) {
      put(sweep, "--burst", SweepPoint.BURST, burst, 1, MAX_BURST);
    }
    if (sharedLoss != null) {
      put(sweep, "--shared-loss", SweepPoint.SHARED_LOSS, sharedLoss, 0, 1);
    }
    if (gop) {
      put(sweep, "--parity", SweepPoint.PARITY, parity, 0, GopRun.MAX_PARITY);
    } else {
      if (budget == null) {
        unstated.add(SweepPoint.BUDGET);
      }
      List<Double> shares =
          requireNonNullElse(budget, List.of(SenderSettings.DEFAULT_REPAIR_BUDGET));
      List<Duration> times = List.of(SenderSettings.defaultLatency(encoded));
      if (latency == null || isLatencyAuto()) {
        unstated.add(SweepPoint.LATENCY);
      } else {
        times = latency.stream().map(time -> requireNonNull(time.fixed())).toList();
      }
      shares.forEach(share -> checkFlags(() -> SenderSettings.checkRepairBudget(share)));
      times.forEach(time -> checkFlags(() -> SenderSettings.checkLatency(time)));
      put(sweep, "--repair-budget", SweepPoint.BUDGET, shares);
      put(sweep, "--latency", SweepPoint.LATENCY, times.stream().map(Duration::toMillis).toList());
    }
    put(sweep, "--receivers", Measure.RECEIVERS, receivers, 1, MAX_RECEIVERS);
    return new Sweep(sweep, unstated);
  }

  boolean isLatencyAuto() {
    if (latency == null || latency.stream().allMatch(time -> time.fixed() != null)) {
      return false;
    }
    if (latency.size() > 1) {
      throw Failure.usage("--latency auto cannot be part of a list; give it a run of its own");
    }
    return true;
  }

  int mostReceivers() {
    return Collections.max(receivers);
  }

  LossMix lossMix() throws IOException {
    receiverLoss.forEach(rate -> requireWithin("--receiver-loss", Measure.Unit.SHARE, rate, 0, 1));
    if (receivers.stream().anyMatch(count -> count < receiverLoss.size())) {
      throw Failure.usage("--receiver-loss has more rates than there are --receivers; raise that");
    }
    if (trace == null) {
      return new LossMix(receiverLoss, null);
    }
    Failure.requireReadable(trace);
    try {
      return new LossMix(receiverLoss, LossTrace.parse(Files.readAllLines(trace, ISO_8859_1)));
    } catch (IllegalArgumentException malformed) {
      throw Failure.usage(trace + " " + malformed.getMessage());
    }
  }

  private static void put(
      Map<Measure, List<Double>> sweep,
      String flag,
      Measure measure,
      List<? extends Number> values,
      double least,
      double most) {
    values.forEach(value -> requireWithin(flag, measure.unit(), value.doubleValue(), least, most));
    put(sweep, flag, measure, values);
  }

  private static void put(
      Map<Measure, List<Double>> sweep,
      String flag,
      Measure measure,
      List<? extends Number> values) {
    if (values.isEmpty()) {
      throw Failure.usage(flag + " has no value; give at least one");
    }
    sweep.put(measure, values.stream().map(Number::doubleValue).distinct().sorted().toList());
  }

  static void requireWithin(
      String flag, Measure.Unit unit, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
      throw Failure.usage(
          "%s %s is out of range; use %s to %s"
              .formatted(flag, unit.exact(value), unit.exact(least), unit.exact(most)));
    }
  }
}
