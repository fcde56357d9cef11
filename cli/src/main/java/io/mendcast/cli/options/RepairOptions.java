package io.mendcast.cli.options;

import io.mendcast.cli.values.Values;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.Objective;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.settings.Weights;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.Mtu;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The settings of the sender engine. The engine checks their ranges. */
@SuppressWarnings("NullAway.Init") // picocli fills in the defaults.
final class RepairOptions {
  private static final String DEFAULT = " Default: ${DEFAULT-VALUE}.";
  private static final int JUMBO_MTU = 9000;

  @Option(
      names = "--latency",
      defaultValue = "1s",
      paramLabel = "TIME",
      description =
          "From sending to playout: the time there is for repair. With --encode it is 300ms unless given."
              + DEFAULT)
  private Duration latency;

  @Reloadable
  @Option(
      names = "--repair-budget",
      defaultValue = "25%",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "The most repair bytes, as a share of the stream's." + DEFAULT)
  private double repairBudget;

  @Reloadable
  @Option(
      names = "--unicast-budget",
      defaultValue = "0%",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description =
          "The most bytes to resend to single receivers, as on Wi-Fi, as a share of the stream's."
              + DEFAULT)
  private double unicastBudget;

  @Reloadable
  @Option(
      names = "--scheme",
      defaultValue = "auto",
      paramLabel = "NAME",
      description =
          "auto, full-search, annealing or prefix; or a baseline: none, fec, arq, radio or type2."
              + DEFAULT)
  private Scheme scheme;

  @Reloadable
  @Option(
      names = "--objective",
      defaultValue = "average",
      paramLabel = "NAME",
      description = "Whose picture a short budget serves: average or worst." + DEFAULT)
  private Objective objective;

  @Option(
      names = "--drop-frames",
      description =
          "While the budget is short, leave out frames that no other needs, and spend their bytes on repair.")
  private boolean dropFrames;

  @Option(
      names = "--compact",
      description =
          "Leave out bytes that receivers can put back, and let repair use them. Receivers of release 1 cannot read it.")
  private boolean compact;

  @Option(
      names = "--link-rate",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description =
          "The narrowest link, counted in Ethernet frames. All that is sent keeps to it. Default: no limit.")
  private @Nullable Double linkRate;

  @Option(names = "--no-feedback", description = "Ask for no reports; send parity unasked.")
  private boolean noFeedback;

  @Option(
      names = "--feedback-share",
      defaultValue = "10%",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "Thin reports that come without a proxy to this share of the stream." + DEFAULT)
  private double feedbackShare;

  @Reloadable
  @Option(
      names = "--assume-loss",
      defaultValue = "5%",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description = "The loss that unasked parity is sized for, until one is reported." + DEFAULT)
  private double assumedLoss;

  @Option(
      names = "--mtu",
      defaultValue = "1500",
      paramLabel = "BYTES",
      description =
          "The largest IP packet to send, or the interface's MTU if that is less." + DEFAULT)
  private int mtu;

  @Reloadable
  @Option(
      names = "--audio-weight",
      defaultValue = "8",
      paramLabel = "FRAMES",
      description = "What the loss of a packet with audio costs." + DEFAULT)
  private double audioWeight;

  @Reloadable
  @Option(
      names = "--table-weight",
      defaultValue = "0.25",
      paramLabel = "FRAMES",
      description = "The same for a PAT or a PMT." + DEFAULT)
  private double tableWeight;

  @Reloadable
  @Option(
      names = "--parameter-set-weight",
      defaultValue = "4",
      paramLabel = "FRAMES",
      description = "The same for parameter sets, on top of their frame." + DEFAULT)
  private double parameterSetWeight;

  @Reloadable
  @Option(
      names = "--scte35-weight",
      defaultValue = "30",
      paramLabel = "FRAMES",
      description = "The same for an SCTE-35 splice message." + DEFAULT)
  private double spliceWeight;

  SenderSettings settings(InetSocketAddress group, EncodeOptions encode) {
    encode.checkAgainst(dropFrames, !noFeedback);
    double encodedRate = encode.settings(latency).map(EncoderSettings::bitrate).orElse(0.0);
    int headerBytes = Mtu.headerBytes(group.getAddress());
    int leastMtu = SenderSettings.MIN_DATAGRAM_BYTES + headerBytes;
    if (mtu < leastMtu || mtu > JUMBO_MTU) {
      throw Failure.usage("--mtu must be from %d to %d".formatted(leastMtu, JUMBO_MTU));
    }
    try {
      return SenderSettings.builder(group)
          .latency(latency)
          .repairBudget(repairBudget)
          .unicastBudget(unicastBudget)
          .scheme(scheme)
          .objective(objective)
          .dropFrames(dropFrames)
          .compact(compact)
          .linkRate(linkRate == null ? Double.POSITIVE_INFINITY : linkRate)
          .encodedRate(encodedRate)
          .feedback(!noFeedback)
          .feedbackShare(feedbackShare)
          .assumedLoss(assumedLoss)
          .maxDatagramBytes(mtu - headerBytes)
          .weights(
              new Weights(
                  weight("--audio-weight", audioWeight),
                  weight("--table-weight", tableWeight),
                  weight("--parameter-set-weight", parameterSetWeight),
                  weight("--scte35-weight", spliceWeight)))
          .build();
    } catch (IllegalArgumentException outOfRange) {
      throw Failure.usage(String.valueOf(outOfRange.getMessage()));
    }
  }

  private static double weight(String flag, double frames) {
    if (frames < 0) {
      throw Failure.usage(flag + " cannot be negative; give 0 or more");
    }
    return frames;
  }
}
