package io.mendcast.sender.settings;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNullElse;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.selection.Scheme;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a sender is told. The default and the range of each setting stand here and nowhere else. The
 * message for a value out of range starts with the name that users know the setting by.
 *
 * @param latency from sending a packet to playing it
 * @param repairBudget the bytes of parity datagrams, as a share of the bytes of source datagrams
 * @param unicastBudget the same for packets that are resent to single receivers; 0 for none
 * @param maxDatagramBytes the longest UDP payload: the MTU less the IP and UDP headers
 * @param feedback whether to poll; without, all parity goes out unasked
 * @param feedbackShare what reports that come straight from receivers are thinned to, as a share of
 *     the source bytes
 * @param assumedLoss sizes unasked parity while no receiver has said what it measures
 * @param assumedBurst the mean length of a run of those losses
 * @param dropFrames whether a short budget may be topped up with the bytes of frames that no other
 *     refers to
 * @param compact whether to leave out the bytes that receivers can put back
 * @param linkRate of the narrowest link, in bit/s of Ethernet frames; infinite if it is not known
 * @param encodedRate the most that a live encoder may make, in bit/s; 0 for a ready stream
 * @param splitLanes how many lanes of that encoder each take a path of their own; 1 if every path
 *     carries everything. The link rate is then that of all the paths together.
 * @param named whether receivers find the stream by its name, since no group was stated
 * @param automatic what the user has left to the sender
 */
public record SenderSettings(
    InetSocketAddress group,
    Duration latency,
    double repairBudget,
    double unicastBudget,
    Scheme scheme,
    Objective objective,
    Weights weights,
    int maxDatagramBytes,
    boolean feedback,
    double feedbackShare,
    double assumedLoss,
    double assumedBurst,
    boolean dropFrames,
    boolean compact,
    double linkRate,
    double encodedRate,
    int splitLanes,
    boolean named,
    Automatic automatic) {
  /**
   * The settings that the sender may go beyond, since the user has not stated them.
   *
   * @param latency whether the latency follows the path, from the settings' value on
   * @param repairBudget whether repair may also use what a live encoder leaves of its rate
   * @param unicastBudget whether the sender decides when to offer top-ups, and how many
   * @param copies whether it decides how many receivers may get the whole stream by unicast
   */
  public record Automatic(
      boolean latency, boolean repairBudget, boolean unicastBudget, boolean copies) {}

  /** The latency of a ready stream, unless one is stated. */
  public static final Duration DEFAULT_LATENCY = Duration.ofSeconds(1);

  /** The same for an encoded stream. Damage ends soon there, so repair needs fewer rounds. */
  public static final Duration DEFAULT_ENCODED_LATENCY = Duration.ofMillis(300);

  public static final double DEFAULT_REPAIR_BUDGET = 0.25;

  /** Paths that each carry a lane take this much of the encoder's rate together. */
  private static final double SPLIT_LINK_SHARE = 1.2;

  /** About what that leaves for parity, after the headers. */
  private static final double SPLIT_REPAIR_BUDGET = 0.08;

  /** What automatic top-ups may take where their cost on the link is not known. */
  private static final double AUTOMATIC_UNICAST_BUDGET = 1.5;

  public static final Scheme DEFAULT_SCHEME = Scheme.AUTO;
  public static final Objective DEFAULT_OBJECTIVE = Objective.AVERAGE;
  public static final double DEFAULT_FEEDBACK_SHARE = 0.1;
  public static final double DEFAULT_ASSUMED_LOSS = 0.05;
  public static final double DEFAULT_ASSUMED_BURST = 1;

  /** Ethernet's. */
  public static final int DEFAULT_MTU = 1500;

  /** The largest repair budget. */
  public static final double MAX_REPAIR_BUDGET = 4;

  /** What IPv4's smallest MTU, 576, leaves. */
  public static final int MIN_DATAGRAM_BYTES = 548;

  private static final Duration MIN_LATENCY = Duration.ofMillis(20);
  private static final Duration MAX_LATENCY = Duration.ofMillis(Beacon.MAX_LATENCY_MILLIS);
  private static final double MAX_UNICAST_BUDGET = 20;
  private static final int JUMBO_MTU = 9000;
  private static final int IPV4_AND_UDP_HEADER_BYTES = 28;

  /** On a slower link, one datagram would take a fifth of a second. */
  private static final double MIN_LINK_RATE = 64_000;

  /** Checks the ranges. */
  public SenderSettings {
    checkLatency(latency);
    checkRepairBudget(repairBudget);
    checkUnicastBudget(unicastBudget);
    checkArgument(
        feedback || unicastBudget == 0,
        "unicast-budget needs requests from receivers, which no-feedback rules out; leave one out");
    checkArgument(
        maxDatagramBytes >= MIN_DATAGRAM_BYTES,
        "the MTU must leave %s bytes for a datagram",
        MIN_DATAGRAM_BYTES);
    checkArgument(
        feedbackShare > 0 && feedbackShare <= 1, "feedback-share must be above 0%, up to 100%");
    checkLinkRate(linkRate);
    checkArgument(assumedLoss >= 0 && assumedLoss <= 0.9, "assume-loss must be from 0% to 90%");
    checkArgument(assumedBurst >= 1 && assumedBurst <= 100, "assume-burst must be from 1 to 100");
  }

  /** Throws an {@link IllegalArgumentException} if it is out of range, as the next three do. */
  public static void checkLatency(Duration latency) {
    checkArgument(
        latency.compareTo(MIN_LATENCY) >= 0 && latency.compareTo(MAX_LATENCY) <= 0,
        "latency must be from 20 ms to 30 s");
  }

  public static void checkRepairBudget(double share) {
    checkArgument(
        share >= 0 && share <= MAX_REPAIR_BUDGET, "repair-budget must be from 0% to 400%");
  }

  public static void checkUnicastBudget(double share) {
    checkArgument(
        share >= 0 && share <= MAX_UNICAST_BUDGET, "unicast-budget must be from 0% to 2000%");
  }

  public static void checkLinkRate(double bitsPerSecond) {
    checkArgument(bitsPerSecond >= MIN_LINK_RATE, "link-rate must be at least 64 kbit/s");
  }

  /** Returns the latency of a stream for which none is stated. */
  public static Duration defaultLatency(boolean encoded) {
    return encoded ? DEFAULT_ENCODED_LATENCY : DEFAULT_LATENCY;
  }

  /** Starts with nothing stated. */
  public static Builder builder(InetSocketAddress group) {
    return new Builder(group);
  }

  /** Returns whether the stream comes from an encoder that the sender steers. */
  public boolean steersEncoder() {
    return encodedRate > 0;
  }

  /** Returns whether the stream goes to one host, so that a copy would take the same way. */
  public boolean isUnicast() {
    return !group.isUnresolved() && !group.getAddress().isMulticastAddress();
  }

  public long latencyNanos() {
    return latency.toMillis() * 1_000_000;
  }

  public SenderSettings withMaxDatagramBytes(int bytes) {
    return new SenderSettings(
        group,
        latency,
        repairBudget,
        unicastBudget,
        scheme,
        objective,
        weights,
        bytes,
        feedback,
        feedbackShare,
        assumedLoss,
        assumedBurst,
        dropFrames,
        compact,
        linkRate,
        encodedRate,
        splitLanes,
        named,
        automatic);
  }

  /**
   * Takes the settings that the user has stated. For the others, call no setter, not even with the
   * default: a default may depend on what else is stated, and only {@link #build} knows that.
   */
  public static final class Builder {
    private final InetSocketAddress group;
    private @Nullable Duration latency;
    private boolean autoLatency;
    private @Nullable Double repairBudget;
    private @Nullable Double unicastBudget;
    private boolean autoUnicastBudget;
    private Scheme scheme = DEFAULT_SCHEME;
    private Objective objective = DEFAULT_OBJECTIVE;
    private Weights weights = Weights.DEFAULT;
    private int maxDatagramBytes = DEFAULT_MTU - IPV4_AND_UDP_HEADER_BYTES;
    private boolean feedback = true;
    private double feedbackShare = DEFAULT_FEEDBACK_SHARE;
    private double assumedLoss = DEFAULT_ASSUMED_LOSS;
    private double assumedBurst = DEFAULT_ASSUMED_BURST;
    private boolean dropFrames;
    private @Nullable Boolean compact;
    private boolean named;
    private double linkRate = Double.POSITIVE_INFINITY;
    private double encodedRate;
    private int splitLanes = 1;

    private Builder(InetSocketAddress group) {
      this.group = group;
    }

    public Builder latency(Duration value) {
      latency = value;
      return this;
    }

    /** Lets the latency follow the path, as that of an encoded stream does unless one is stated. */
    public Builder autoLatency() {
      autoLatency = true;
      return this;
    }

    /** Leaves top-ups to the sender, as they are unless one of the budgets is stated. */
    public Builder autoUnicastBudget() {
      autoUnicastBudget = true;
      return this;
    }

    /**
     * Says that receivers find the stream by its name. It is then compact, unless told not to be.
     */
    public Builder named(boolean value) {
      named = value;
      return this;
    }

    public Builder assumedBurst(double packets) {
      assumedBurst = packets;
      return this;
    }

    public Builder repairBudget(double value) {
      repairBudget = value;
      return this;
    }

    public Builder unicastBudget(double value) {
      unicastBudget = value;
      return this;
    }

    public Builder scheme(Scheme value) {
      scheme = value;
      return this;
    }

    public Builder objective(Objective value) {
      objective = value;
      return this;
    }

    public Builder weights(Weights value) {
      weights = value;
      return this;
    }

    public Builder maxDatagramBytes(int value) {
      maxDatagramBytes = value;
      return this;
    }

    /**
     * Sets the longest datagram to what an MTU leaves after so many bytes of IP and UDP headers.
     */
    public Builder mtu(int bytes, int headerBytes) {
      int least = MIN_DATAGRAM_BYTES + headerBytes;
      checkArgument(
          bytes >= least && bytes <= JUMBO_MTU, "mtu must be from %s to %s", least, JUMBO_MTU);
      return maxDatagramBytes(bytes - headerBytes);
    }

    public Builder feedback(boolean value) {
      feedback = value;
      return this;
    }

    public Builder feedbackShare(double value) {
      feedbackShare = value;
      return this;
    }

    public Builder assumedLoss(double value) {
      assumedLoss = value;
      return this;
    }

    public Builder dropFrames(boolean value) {
      dropFrames = value;
      return this;
    }

    public Builder compact(boolean value) {
      compact = value;
      return this;
    }

    public Builder linkRate(double bitsPerSecond) {
      linkRate = bitsPerSecond;
      return this;
    }

    public Builder encodedRate(double bitsPerSecond) {
      encodedRate = bitsPerSecond;
      return this;
    }

    public Builder splitLanes(int count) {
      splitLanes = count;
      return this;
    }

    public SenderSettings build() {
      boolean encoded = encodedRate > 0;
      boolean split = splitLanes > 1;
      Scheme chosen = split && scheme == DEFAULT_SCHEME ? Scheme.FEC : scheme;
      // A receiver that lacks a path would ask for that whole lane on the other one.
      checkArgument(
          !split
              || !(chosen.usesFeedback()
                  || autoUnicastBudget
                  || requireNonNullElse(unicastBudget, 0.0) > 0),
          "scheme must be fec or none, with no unicast-budget, while each path carries one lane; leave them out, or --lanes");
      double splitRate =
          Double.isFinite(linkRate) ? splitLanes * linkRate : SPLIT_LINK_SHARE * encodedRate;
      // The baselines are for comparison, so they get no help that the user did not ask for.
      boolean topsUp =
          feedback
              && unicastBudget == null
              && (autoUnicastBudget || (repairBudget == null && chosen.selectsSubsets()));
      return new SenderSettings(
          group,
          requireNonNullElse(latency, defaultLatency(encoded)),
          requireNonNullElse(repairBudget, split ? SPLIT_REPAIR_BUDGET : DEFAULT_REPAIR_BUDGET),
          requireNonNullElse(unicastBudget, topsUp ? AUTOMATIC_UNICAST_BUDGET : 0),
          chosen,
          objective,
          weights,
          maxDatagramBytes,
          feedback,
          feedbackShare,
          assumedLoss,
          assumedBurst,
          dropFrames,
          requireNonNullElse(compact, named),
          split ? splitRate : linkRate,
          encodedRate,
          splitLanes,
          named,
          new Automatic(
              feedback && latency == null && (autoLatency || encoded),
              repairBudget == null && !split,
              topsUp,
              unicastBudget == null && !split));
    }
  }
}
