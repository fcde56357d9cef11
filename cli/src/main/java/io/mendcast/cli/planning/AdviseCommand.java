package io.mendcast.cli.planning;

import static io.mendcast.cli.options.CommonRepairOptions.checkFlags;
import static io.mendcast.cli.planning.SweepOptions.requireWithin;
import static io.mendcast.simulator.report.Measure.Unit.COUNT;
import static io.mendcast.simulator.report.Measure.Unit.MILLISECONDS;
import static io.mendcast.simulator.report.Measure.Unit.SHARE;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.mendcast.cli.values.Values;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.repair.Advice;
import io.mendcast.sender.settings.SenderSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code mendcast advise}. */
@Command(
    name = "advise",
    description = "Work out the repair budget that a group, its loss and a latency need.",
    footer = {"%nExample:", "  mendcast advise --receivers 30 --loss 5%% --latency 500ms"})
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
public final class AdviseCommand implements Callable<Integer> {
  @Spec private CommandSpec spec;

  @Option(names = "--receivers", paramLabel = "N", description = "Default: 8.")
  private int receivers = 8;

  @Option(
      names = "--loss",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "What each receiver loses. Default: 5%%.")
  private double loss = 0.05;

  @Option(
      names = "--burst",
      paramLabel = "PACKETS",
      description = "The mean length of a run of losses. Default: independent losses.")
  private double burst = 1;

  @Option(
      names = "--latency",
      paramLabel = "TIME",
      description = "Default: ${bundle:default--latency}.")
  private Duration latency = SenderSettings.DEFAULT_LATENCY;

  @Option(names = "--delay", paramLabel = "TIME", description = "One way. Default: 1ms.")
  private Duration delay = Duration.ofMillis(1);

  @Option(
      names = "--bitrate",
      paramLabel = "RATE",
      converter = Bitrate.class,
      description = "Of the stream, in bit/s, like 750k or 8M. Default: 2M.")
  private double bitsPerSecond = 2e6;

  @Option(
      names = "--no-feedback",
      description = "Advise for a one-way link, and print the flags for send.")
  private boolean noFeedback;

  @Option(names = "--json", description = "Print JSON in place of the text.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    requireWithin("--receivers", COUNT, receivers, 1, 1_000_000);
    requireWithin("--loss", SHARE, loss, 0, 0.9);
    requireWithin("--burst", COUNT, burst, 1, 100);
    checkFlags(() -> SenderSettings.checkLatency(latency));
    requireWithin("--delay", MILLISECONDS, (double) delay.toMillis(), 0, 30_000);
    Advice advice =
        Advice.of(
            receivers, new LossModel(loss, burst), latency, delay.multipliedBy(2), bitsPerSecond);
    double budget =
        noFeedback ? Math.ceil(100 * advice.noFeedbackOverhead()) / 100 : advice.repairBudget();
    AirAdvice air = AirAdvice.of(receivers, loss, bitsPerSecond, budget);

    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      ObjectMapper mapper =
          new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE);
      ObjectNode fields = mapper.valueToTree(advice);
      fields.put("repair_budget", budget).setAll(mapper.<ObjectNode>valueToTree(air));
      if (noFeedback && budget <= SenderSettings.MAX_REPAIR_BUDGET) {
        fields.put("send_flags", oneWayFlags(budget));
      }
      out.println(mapper.writerWithDefaultPrettyPrinter().writeValueAsString(fields));
    } else {
      out.print(verdict(budget) + (noFeedback ? "\n" : reasons(advice)) + air.multicastText());
      out.print(noFeedback ? "" : air.unicastText());
      out.println("Check it on your own video with: mendcast simulate --input FILE");
    }
    out.flush();
    return ExitCode.OK;
  }

  private String verdict(double budget) {
    if (budget > SenderSettings.MAX_REPAIR_BUDGET) {
      return "No budget is enough: it would take %s. Raise --latency, or mend the network.\n"
          .formatted(SHARE.exact(budget));
    }
    return noFeedback
        ? "To keep practically every frame intact, give send:\n  " + oneWayFlags(budget) + "\n"
        : "Use --repair-budget "
            + SHARE.exact(budget)
            + " to keep practically every frame intact.\n";
  }

  private String oneWayFlags(double budget) {
    return "--no-feedback --repair-budget %s --assume-loss %s --assume-burst %s --latency %s"
        .formatted(
            SHARE.exact(budget), SHARE.exact(loss), COUNT.exact(burst), Values.spelling(latency));
  }

  private String reasons(Advice advice) {
    String why =
        switch (advice.rounds()) {
          case 0 -> "no round of feedback, so all parity goes out unasked";
          case 1 -> "only one round of feedback; a longer one would cost less";
          case 2 -> "only two rounds of feedback; a longer one would cost less";
          default -> advice.rounds() + " rounds of feedback";
        };
    return """

        receivers %d, loss %s, latency %s, %s Mbit/s: windows of about %d packets.
        The latency leaves time for %s.

          repair takes at least         %7s   (with less, the picture degrades gently)
          resending lost packets once   %7s
          parity with no feedback       %7s

        """
        .formatted(
            receivers,
            SHARE.exact(loss) + (burst > 1 ? " in bursts of " + COUNT.exact(burst) : ""),
            MILLISECONDS.exact((double) latency.toMillis()),
            COUNT.exact(bitsPerSecond / 1e6),
            advice.windowPackets(),
            why,
            SHARE.rounded(advice.leastOverhead()),
            SHARE.rounded(advice.resendOverhead()),
            SHARE.rounded(advice.noFeedbackOverhead()));
  }

  /** Reads a rate as other commands do, and also a bare number of bits a second. */
  static final class Bitrate implements ITypeConverter<Double> {
    private static final Pattern BITS =
        Pattern.compile("(\\d{1,10}(?:\\.\\d+)?)\\h*(?:bit/s|bps)?");

    @Override
    public Double convert(String text) {
      Matcher bits = BITS.matcher(text.strip());
      double rate =
          bits.matches() ? Double.parseDouble(bits.group(1)) : new Values.Rate().convert(text);
      if (rate < 1e3) {
        throw Values.refuse(text, "is under 1 kbit/s; write it like 750k or 8M");
      }
      return rate;
    }
  }
}
