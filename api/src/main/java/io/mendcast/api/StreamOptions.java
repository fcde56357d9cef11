package io.mendcast.api;

import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.sender.settings.SenderSettings;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How a stream is sent and received. It is immutable. What is not stated here is left to Mendcast,
 * as when the command is not given that flag. A receiver heeds only {@link #withConcealment}, and a
 * sender all the rest. A value out of range causes an {@link IllegalArgumentException}.
 */
public final class StreamOptions {
  /** An Ethernet MTU less the headers of IPv6 and UDP, which suits IPv4 too. */
  private static final int DATAGRAM_BYTES = 1452;

  private final @Nullable Duration latency;
  private final @Nullable Double repairBudget;
  private final @Nullable Double unicastBudget;
  private final @Nullable Double linkRate;
  private final @Nullable Boolean compact;
  private final @Nullable Boolean conceal;

  private StreamOptions(
      @Nullable Duration latency,
      @Nullable Double repairBudget,
      @Nullable Double unicastBudget,
      @Nullable Double linkRate,
      @Nullable Boolean compact,
      @Nullable Boolean conceal) {
    this.latency = latency;
    this.repairBudget = repairBudget;
    this.unicastBudget = unicastBudget;
    this.linkRate = linkRate;
    this.compact = compact;
    this.conceal = conceal;
  }

  /** Returns options that state nothing. */
  public static StreamOptions defaults() {
    return new StreamOptions(null, null, null, null, null, null);
  }

  /** Returns these options with the time from sending to playout, 20 ms to 30 s. */
  public StreamOptions withLatency(Duration time) {
    SenderSettings.checkLatency(time);
    return new StreamOptions(time, repairBudget, unicastBudget, linkRate, compact, conceal);
  }

  /** Returns these options with the most repair bytes, as a share of the stream's, from 0 to 4. */
  public StreamOptions withRepairBudget(double share) {
    SenderSettings.checkRepairBudget(share);
    return new StreamOptions(latency, share, unicastBudget, linkRate, compact, conceal);
  }

  /**
   * Returns these options with the most bytes to resend to single receivers, all together, as a
   * share of the stream's, from 0 to 20.
   */
  public StreamOptions withUnicastBudget(double share) {
    SenderSettings.checkUnicastBudget(share);
    return new StreamOptions(latency, repairBudget, share, linkRate, compact, conceal);
  }

  /**
   * Returns these options with the rate of the narrowest link, which all that is sent keeps to. It
   * is counted in Ethernet frames, and is at least 64,000.
   */
  public StreamOptions withLinkRate(double bitsPerSecond) {
    SenderSettings.checkLinkRate(bitsPerSecond);
    return new StreamOptions(latency, repairBudget, unicastBudget, bitsPerSecond, compact, conceal);
  }

  /**
   * Returns these options with or without leaving out the bytes that receivers can put back.
   * Receivers of 0.1.0 cannot read a compact stream.
   */
  public StreamOptions withCompaction(boolean on) {
    return new StreamOptions(latency, repairBudget, unicastBudget, linkRate, on, conceal);
  }

  /**
   * Returns these options with or without filling the holes that repair leaves with valid video.
   */
  public StreamOptions withConcealment(boolean on) {
    return new StreamOptions(latency, repairBudget, unicastBudget, linkRate, compact, on);
  }

  SenderSettings senderSettings(Group group) {
    SenderSettings.Builder builder =
        SenderSettings.builder(group.settings().address()).maxDatagramBytes(DATAGRAM_BYTES);
    Optional.ofNullable(latency).ifPresent(builder::latency);
    Optional.ofNullable(repairBudget).ifPresent(builder::repairBudget);
    Optional.ofNullable(unicastBudget).ifPresent(builder::unicastBudget);
    Optional.ofNullable(linkRate).ifPresent(builder::linkRate);
    Optional.ofNullable(compact).ifPresent(builder::compact);
    return builder.build();
  }

  ConcealmentSwitch.When concealment() {
    return ConcealmentSwitch.When.of(conceal);
  }
}
