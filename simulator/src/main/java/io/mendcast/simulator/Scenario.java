package io.mendcast.simulator;

import io.mendcast.sender.SenderSettings;
import java.net.InetSocketAddress;

/**
 * All that a run depends on, but for its seed.
 *
 * @param payloads whether receivers rebuild the bytes of lost packets, which are then checked. The
 *     figures are the same without, and come much sooner.
 */
public record Scenario(
    Clip clip, SenderSettings sender, int receivers, Network network, boolean payloads) {
  /** The group to put in the sender's settings. Nothing real is sent there. */
  public static final InetSocketAddress GROUP = InetSocketAddress.createUnresolved("group", 5004);

  /** Larger groups go without payloads unless told otherwise. */
  public static final int MAX_RECEIVERS_WITH_PAYLOADS = 32;

  /** Carries payloads if the group is small. */
  public Scenario(Clip clip, SenderSettings sender, int receivers, Network network) {
    this(clip, sender, receivers, network, receivers <= MAX_RECEIVERS_WITH_PAYLOADS);
  }
}
