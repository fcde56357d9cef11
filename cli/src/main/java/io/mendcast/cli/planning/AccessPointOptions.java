package io.mendcast.cli.planning;

import static java.util.Objects.requireNonNullElse;

import io.mendcast.cli.values.Values;
import io.mendcast.simulator.AccessPoint;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code simulate} that put the receivers behind a Wi-Fi access point. */
final class AccessPointOptions {
  @Option(
      names = "--dtim",
      paramLabel = "N",
      description =
          "Put the receivers behind an access point that holds multicast until every Nth beacon,"
              + " or with 0 not at all. With the next two it is 2 unless given.")
  private @Nullable Integer dtim;

  @Option(
      names = "--basic-rate",
      paramLabel = "RATE",
      converter = Values.Rate.class,
      description = "Behind one that sends multicast at this rate, which is otherwise 6 Mbit/s.")
  private @Nullable Double basicRate;

  @Option(names = "--multicast-blocked", description = "Behind one that drops all multicast.")
  private boolean multicastBlocked;

  boolean isGiven() {
    return dtim != null || basicRate != null || multicastBlocked;
  }

  /** Throws an {@link IllegalArgumentException} for a value that is out of range. */
  AccessPoint accessPoint() {
    return new AccessPoint(
        requireNonNullElse(dtim, AccessPoint.USUAL.dtim()),
        requireNonNullElse(basicRate, AccessPoint.USUAL.basicRate()),
        multicastBlocked);
  }
}
