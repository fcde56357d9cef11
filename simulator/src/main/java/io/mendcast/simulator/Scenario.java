package io.mendcast.simulator;

import io.mendcast.sender.SenderSettings;
import java.net.InetSocketAddress;

/** All that a run depends on, but for its seed. */
public record Scenario(Clip clip, SenderSettings sender, int receivers, Network network) {
  /** The group to put in the sender's settings. Nothing real is sent there. */
  public static final InetSocketAddress GROUP = InetSocketAddress.createUnresolved("group", 5004);
}
