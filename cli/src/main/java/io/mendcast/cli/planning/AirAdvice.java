package io.mendcast.cli.planning;

import static io.mendcast.simulator.report.Measure.Unit.COUNT;
import static io.mendcast.simulator.report.Measure.Unit.SHARE;

import io.mendcast.protocol.engine.Airtime;
import io.mendcast.sender.settings.SenderSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/**
 * What a stream and its repair take of a Wi-Fi channel. Airtime is a share of all the time.
 *
 * @param unicastCopyAirtime what one copy by unicast takes, with its retries
 * @param unicastAirtime the same for a copy to each receiver
 */
record AirAdvice(List<AtRate> multicastRates, double unicastCopyAirtime, double unicastAirtime) {
  /** The rates that access points commonly offer for multicast, in bit/s. */
  private static final List<Double> USUAL_RATES =
      List.of(1e6, 2e6, 5.5e6, 6e6, 11e6, 12e6, 24e6, 54e6);

  private static final int PAYLOAD_BYTES = 7 * 188;

  /** With the headers of Ethernet, IPv4 and UDP, and about what Mendcast adds. */
  private static final int FRAME_BYTES = PAYLOAD_BYTES + 42 + 20;

  /**
   * The figures at one multicast rate.
   *
   * @param airtime of the stream and its whole repair budget
   * @param roomForParity the most parity that the rest of the air holds, as a share of the stream
   */
  record AtRate(
      long bitsPerSecond,
      double streamAirtime,
      double airtime,
      double roomForParity,
      boolean fits) {}

  static AirAdvice of(int receivers, double loss, double bitsPerSecond, double repairBudget) {
    double framesPerNano = bitsPerSecond / Byte.SIZE / PAYLOAD_BYTES / 1e9;
    List<AtRate> rates = new ArrayList<>();
    for (double rate : USUAL_RATES) {
      double stream = framesPerNano * (double) Airtime.multicastNanos(FRAME_BYTES, rate);
      double all = stream * (1 + repairBudget);
      rates.add(new AtRate((long) rate, stream, all, Math.max(0, 1 / stream - 1), all <= 1));
    }
    double copy = framesPerNano * (double) Airtime.unicastNanos(FRAME_BYTES) / (1 - loss);
    return new AirAdvice(rates, copy, copy * receivers);
  }

  /** Returns a table of the multicast rates. */
  String multicastText() {
    String columns = "  %14s  %8s  %11s  %15s  %s";
    List<String> lines = new ArrayList<>();
    lines.add("On Wi-Fi, the share of airtime depends on the access point's multicast rate:");
    lines.add(columns.formatted("multicast rate", "stream", "with repair", "room for parity", ""));
    for (AtRate at : multicastRates) {
      lines.add(
          columns.formatted(
              COUNT.exact((double) at.bitsPerSecond / 1e6) + " Mbit/s",
              percent(at.streamAirtime),
              percent(at.airtime),
              at.roomForParity > SenderSettings.MAX_REPAIR_BUDGET
                  ? "any budget"
                  : percent(at.roomForParity),
              at.fits
                  ? ""
                  : at.streamAirtime > 1 ? "the stream does not fit" : "its repair does not fit"));
    }
    return lines.stream().map(line -> line.stripTrailing() + "\n").collect(Collectors.joining());
  }

  String unicastText() {
    return "A unicast copy takes %s of the airtime, and one to each receiver %s%s.\n"
        .formatted(
            SHARE.rounded(unicastCopyAirtime),
            percent(unicastAirtime),
            unicastAirtime > 1 ? ", which does not fit" : "");
  }

  private static String percent(double share) {
    return Math.round(100 * share) + "%";
  }
}
