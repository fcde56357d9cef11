package io.mendcast.benchmarks.encode;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.simulator.NetworkConditions;
import io.mendcast.simulator.picture.SourceVideo;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Lanes on a one-way link: none, taking turns, and in the pattern that the loss model gives. */
@Command(name = "lanes", description = "Compare patterns of lanes, with no feedback.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class LanesCommand implements Callable<Integer> {
  private static final int RECEIVERS = 8;

  @Spec private CommandSpec spec;
  @Mixin private final Sources sources = new Sources();

  @Option(names = "--clip", description = "Default: ${DEFAULT-VALUE}.")
  private String clip = "foreman";

  @Option(names = "--link", description = "In bit/s. Default: ${DEFAULT-VALUE}.")
  private double linkRate = 1e6;

  @Option(names = "--loss", split = ",", description = "Shares. Default: ${DEFAULT-VALUE}.")
  private List<Double> losses = List.of(0.01, 0.05);

  @Option(names = "--burst", split = ",", description = "Default: ${DEFAULT-VALUE}.")
  private List<Double> bursts = List.of(1.0, 4.0);

  @Option(names = "--budget", split = ",", description = "Shares. Default: ${DEFAULT-VALUE}.")
  private List<Double> budgets = List.of(0.0, 0.15);

  @Override
  public Integer call() throws IOException, InterruptedException {
    spec.commandLine()
        .getOut()
        .println("| Loss | Burst | Parity | 1 lane | 2 in turns | 2 by model |");
    try (SourceVideo source = sources.open(clip)) {
      for (double loss : losses) {
        for (double burst : bursts) {
          for (double budget : budgets) {
            List<String> cells = new ArrayList<>(List.of("" + loss, "" + burst, "" + budget));
            LossModel model = new LossModel(loss, burst);
            cells.add(measure(source, model, budget, 1, false));
            cells.add(measure(source, model, budget, 2, true));
            cells.add(measure(source, model, budget, 2, false));
            spec.commandLine().getOut().printf("| %s |%n", String.join(" | ", cells));
          }
        }
      }
    }
    return 0;
  }

  private String measure(
      SourceVideo source, LossModel loss, double budget, int lanes, boolean turns)
      throws IOException, InterruptedException {
    Audience audience = new Audience(RECEIVERS, NetworkConditions.Loss.of(loss));
    SenderSettings.Builder sender =
        Audience.sender().feedback(false).repairBudget(budget).assumedLoss(loss.rate());
    return Viewing.atRate(
            source,
            linkRate,
            0.93 * linkRate / (1 + budget),
            rate ->
                audience.live(
                    source,
                    new EncoderSettings(rate, Recovery.AUTO, 1, lanes, Audience.LATENCY, turns),
                    sender))
        .cell();
  }
}
