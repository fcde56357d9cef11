package io.mendcast.cli;

import static io.mendcast.cli.SweepOptions.requireWithin;

import io.mendcast.sender.Objective;
import io.mendcast.sender.SenderSettings;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.Network;
import io.mendcast.simulator.Scenario;
import io.mendcast.simulator.report.Measure.Unit;
import io.mendcast.simulator.study.Experiment;
import io.mendcast.simulator.study.LossMix;
import io.mendcast.simulator.study.StreamExperiment;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The options of {@code simulate} that only the engines heed, and {@code --gop} does not. */
final class EngineOptions {
  private static final int MAX_DELAY_MILLIS = 30_000;

  @Option(names = "--delay", paramLabel = "TIME", description = "One way. Default: 1ms.")
  private Duration delay = Network.LAN_DELAY;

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

  @Option(
      names = "--objective",
      paramLabel = "NAME",
      description = "Whose picture a short budget serves: average (the default) or worst.")
  private Objective objective = Objective.AVERAGE;

  @Option(names = "--no-feedback", description = "As for send: all parity goes out unasked.")
  private boolean noFeedback;

  @Option(
      names = "--assume-loss",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "As for send: the loss that unasked parity is sized for. Default: 5%%.")
  private double assumedLoss = 0.05;

  Experiment experiment(Clip clip, LossMix loss) {
    requireWithin("--delay", Unit.MILLISECONDS, (double) delay.toMillis(), 0, MAX_DELAY_MILLIS);
    requireWithin("--jitter", Unit.MILLISECONDS, (double) jitter.toMillis(), 0, MAX_DELAY_MILLIS);
    requireWithin("--reorder", Unit.SHARE, reordering, 0, 1);
    requireWithin("--feedback-loss", Unit.SHARE, feedbackLoss, 0, 1);
    requireWithin("--assume-loss", Unit.SHARE, assumedLoss, 0, 0.9);
    return new StreamExperiment(
        clip,
        loss,
        losses -> new Network(losses, delay, jitter, reordering, feedbackLoss),
        () ->
            SenderSettings.builder(Scenario.GROUP)
                .objective(objective)
                .feedback(!noFeedback)
                .assumedLoss(assumedLoss));
  }
}
