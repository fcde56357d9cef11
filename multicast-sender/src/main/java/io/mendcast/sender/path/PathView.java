package io.mendcast.sender.path;

import io.mendcast.sender.settings.SenderSettings;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;

/**
 * What the sender knows of the path, and what it has made of that. Rates are in bit/s of Ethernet
 * frames, and infinite if they are not known.
 *
 * @param neededRate the stream's, or a live encoder's ceiling
 * @param multicastRate at which an access point passes multicast
 * @param holdNanos the longest that an access point holds multicast; 0 if it holds none
 * @param linkRate of a narrow link that the sender has found by itself
 * @param linkFull whether repair wants more time on the link than the stream leaves
 * @param tooSlow whether multicast is paused because it is too slow
 * @param copies how many receivers get the stream by unicast
 * @param refused how many more have asked for that
 * @param maxCopies how many could get it
 * @param latencyNanos the one in effect
 */
public record PathView(
    double streamRate,
    double neededRate,
    double multicastRate,
    long holdNanos,
    double linkRate,
    boolean linkFull,
    boolean multicasting,
    boolean tooSlow,
    int copies,
    int refused,
    int maxCopies,
    long latencyNanos) {
  /** The highest rate that every station of 802.11a, g and later must be able to hear. */
  private static final double ADVISED_RATE = 24e6;

  /** A further copy needs this much more of a stated link than it takes, so as not to flap. */
  static final double COPY_MARGIN = 1.1;

  /** Returns whether some receivers cannot get the whole stream on this path. */
  public boolean fallsShort() {
    return refused > 0 || (multicasting && Math.min(multicastRate, linkRate) < streamRate);
  }

  /**
   * Returns what the path does and what the sender does about it, in sentences; none for a wire.
   */
  public List<String> findings() {
    List<String> lines = new ArrayList<>();
    String waits = "waits up to " + holdNanos / 1_000_000 + " ms.";
    if (Double.isFinite(multicastRate)) {
      lines.add(
          "Multicast passes at about "
              + rate(multicastRate)
              + (holdNanos > 0 ? " and " + waits : "."));
    } else if (holdNanos > 0) {
      lines.add("Multicast " + waits);
    } else if (Double.isFinite(linkRate)) {
      lines.add("The narrowest link passes about " + rate(linkRate) + ".");
    }
    if (multicasting && Math.min(multicastRate, linkRate) < streamRate) {
      lines.add("The stream needs " + rate(streamRate) + ", so it does not fit.");
    }
    if (multicasting && copies + refused > 0) {
      lines.add("Multicast does not reach " + viewers(copies + refused) + ".");
    }
    if (copies > 0 && (multicasting || tooSlow)) {
      lines.add(
          "%s %s the stream by unicast, which will do for about %d."
              .formatted(viewers(copies), copies == 1 ? "gets" : "get", maxCopies));
    }
    if (refused > 0) {
      lines.add("There is no room for " + (copies > 0 ? refused + " more." : "a copy by unicast."));
    }
    return lines;
  }

  /** Returns what would help, in sentences. It names a stated setting that is in the way. */
  public List<String> remedies(SenderSettings settings) {
    List<String> lines = new ArrayList<>();
    boolean slow = tooSlow || multicastRate < neededRate;
    if (slow && multicastRate < ADVISED_RATE / 2) {
      lines.add("Set the access point's multicast rate to " + rate(ADVISED_RATE) + ".");
    } else if (multicasting && copies + refused > 0) {
      lines.add("Let the access point or switch pass multicast.");
    } else if (slow || linkRate < streamRate) {
      lines.add(
          settings.steersEncoder()
              ? "The encoder lowers its rate; a better picture needs a faster link."
              : "Send a slower stream, or add --encode, which fits the stream to the link.");
    }
    if (refused > 0 && settings.linkRate() < COPY_MARGIN * (copies + 2) * neededRate) {
      lines.add("The stated --link-rate limits copies by unicast.");
    } else if ((refused > 0 || (slow && multicasting)) && !settings.automatic().copies()) {
      lines.add("The stated --unicast-budget limits copies by unicast; set it to auto.");
    }
    return lines;
  }

  /**
   * Returns the stated settings that keep repair from doing its best under an access point's hold.
   */
  public List<String> obstacles(SenderSettings settings) {
    List<String> lines = new ArrayList<>();
    if (holdNanos > 0
        && settings.unicastBudget() == 0
        && settings.feedback()
        && settings.scheme().selectsSubsets()) {
      lines.add(
          (settings.automatic().copies()
                  ? "The stated --repair-budget turns"
                  : "The stated --unicast-budget turns")
              + " top-ups off, which are the cheapest repair on Wi-Fi; set --unicast-budget auto.");
    }
    if (holdNanos > 0 && !settings.automatic().latency() && latencyNanos < 2 * holdNanos) {
      lines.add(
          "The stated --latency of "
              + latencyNanos / 1_000_000
              + " ms leaves little time for repair; set it to auto.");
    }
    return lines;
  }

  private static String viewers(int count) {
    return count + (count == 1 ? " viewer" : " viewers");
  }

  private static String rate(double bitsPerSecond) {
    return BigDecimal.valueOf(bitsPerSecond / 1e6)
            .round(new MathContext(bitsPerSecond < 1e6 ? 1 : 2))
            .stripTrailingZeros()
            .toPlainString()
        + " Mbit/s";
  }
}
