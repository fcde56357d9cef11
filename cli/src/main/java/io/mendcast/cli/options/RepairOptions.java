package io.mendcast.cli.options;

import io.mendcast.cli.values.OrAuto;
import io.mendcast.cli.values.Values;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.settings.Weights;
import io.mendcast.transport.socket.Mtu;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/**
 * The settings of the sender engine for {@code send}. Their defaults and ranges are those of {@link
 * SenderSettings}. Null stands for one that the user has not stated.
 */
final class RepairOptions {
  @Option(
      names = "--latency",
      paramLabel = "TIME",
      converter = OrAuto.Time.class,
      description =
          "From sending to playout: the time there is for repair. With auto it is the least that"
              + " the network allows, as it is with --encode and in share unless given."
              + " Default: ${bundle:default--latency}.")
  private @Nullable OrAuto<Duration> latency;

  @Reloadable
  @Option(
      names = "--repair-budget",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description =
          "The most repair bytes, as a share of the stream's. If it is given, nothing is resent to"
              + " single receivers unless --unicast-budget is given too."
              + " Default: ${bundle:default--repair-budget}.")
  private @Nullable Double repairBudget;

  @Reloadable
  @Option(
      names = "--scheme",
      paramLabel = "NAME",
      description =
          "auto, full-search, annealing or prefix; or a baseline: none, fec, arq, radio or type2."
              + " Default: ${bundle:default--scheme}.")
  private @Nullable Scheme scheme;

  @Mixin private final CommonRepairOptions common = new CommonRepairOptions();

  @Option(
      names = "--feedback-share",
      paramLabel = "SHARE",
      converter = Values.Share.class,
      description =
          "Thin reports that come without a proxy to this share of the stream."
              + " Default: ${bundle:default--feedback-share}.")
  private @Nullable Double feedbackShare;

  @Option(
      names = "--mtu",
      paramLabel = "BYTES",
      description =
          "The largest IP packet to send, or the interface's MTU if that is less."
              + " Default: ${bundle:default--mtu}.")
  private int mtu = SenderSettings.DEFAULT_MTU;

  @Reloadable
  @Option(
      names = "--audio-weight",
      paramLabel = "FRAMES",
      description =
          "What the loss of a packet with audio costs."
              + " Default: ${bundle:default--audio-weight}.")
  private double audioWeight = Weights.DEFAULT.audio();

  @Reloadable
  @Option(
      names = "--table-weight",
      paramLabel = "FRAMES",
      description = "The same for a PAT or a PMT." + " Default: ${bundle:default--table-weight}.")
  private double tableWeight = Weights.DEFAULT.tables();

  @Reloadable
  @Option(
      names = "--parameter-set-weight",
      paramLabel = "FRAMES",
      description =
          "The same for parameter sets, on top of their frame."
              + " Default: ${bundle:default--parameter-set-weight}.")
  private double parameterSetWeight = Weights.DEFAULT.parameterSets();

  @Reloadable
  @Option(
      names = "--scte35-weight",
      paramLabel = "FRAMES",
      description =
          "The same for an SCTE-35 splice message." + " Default: ${bundle:default--scte35-weight}.")
  private double spliceWeight = Weights.DEFAULT.splice();

  SenderSettings settings(InetSocketAddress group, boolean named, EncodeOptions encode, int paths) {
    SenderSettings settings = settings(group, named, encode.bitrate(), encode.splitLanes(paths));
    encode.checkAgainst(settings);
    return settings;
  }

  /** {@code encodedRate} is the most that a steered encoder may make, or 0 for a ready stream. */
  SenderSettings settings(
      InetSocketAddress group, boolean named, double encodedRate, int splitLanes) {
    SenderSettings.Builder builder = common.builder(group).named(named).encodedRate(encodedRate);
    Optional.ofNullable(latency)
        .ifPresent(time -> time.apply(builder::latency, builder::autoLatency));
    Optional.ofNullable(repairBudget).ifPresent(builder::repairBudget);
    Optional.ofNullable(scheme).ifPresent(builder::scheme);
    Optional.ofNullable(feedbackShare).ifPresent(builder::feedbackShare);
    try {
      return builder
          .splitLanes(splitLanes)
          .mtu(mtu, Mtu.headerBytes(group.getAddress()))
          .weights(new Weights(audioWeight, tableWeight, parameterSetWeight, spliceWeight))
          .build();
    } catch (IllegalArgumentException outOfRange) {
      throw CommonRepairOptions.asUsage(outOfRange);
    }
  }
}
