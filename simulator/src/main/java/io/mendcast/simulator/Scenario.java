package io.mendcast.simulator;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;

/**
 * All that a run depends on, but for its seed.
 *
 * @param fanout how many children each proxy has, or 0 for no proxies
 * @param payloads whether receivers rebuild the bytes of lost packets, which are then checked. The
 *     figures are the same without, and come much sooner.
 */
public record Scenario(
    Clip clip,
    SenderSettings sender,
    int receivers,
    NetworkConditions network,
    int fanout,
    boolean payloads) {
  /** The group to put in the sender's settings. Nothing real is sent there. */
  public static final InetSocketAddress GROUP = InetSocketAddress.createUnresolved("group", 5004);

  /** Larger groups go without payloads unless told otherwise. */
  public static final int MAX_RECEIVERS_WITH_PAYLOADS = 32;

  /** Checks the fan-out. */
  public Scenario {
    checkArgument(fanout == 0 || fanout >= 2, "a proxy needs room for two children");
  }

  /** Carries payloads if the group is small. */
  public Scenario(
      Clip clip, SenderSettings sender, int receivers, NetworkConditions network, int fanout) {
    this(clip, sender, receivers, network, fanout, receivers <= MAX_RECEIVERS_WITH_PAYLOADS);
  }

  /** Has no proxies. */
  public Scenario(Clip clip, SenderSettings sender, int receivers, NetworkConditions network) {
    this(clip, sender, receivers, network, 0);
  }
}
