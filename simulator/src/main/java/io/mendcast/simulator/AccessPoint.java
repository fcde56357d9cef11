package io.mendcast.simulator;

import static com.google.common.base.Preconditions.checkArgument;

/**
 * A Wi-Fi access point between the sender, which is on the wire, and all receivers. {@link RadioChannel}
 * has the model, which docs/reference/simulate.md describes.
 *
 * @param dtim multicast is held until every so many beacons; 0 if no station dozes
 * @param basicRate the rate at which multicast is sent, in bit/s
 * @param multicastBlocked whether it drops all multicast
 */
public record AccessPoint(int dtim, double basicRate, boolean multicastBlocked) {
  /** What hostapd does on 5 GHz unless it is told otherwise. */
  public static final AccessPoint USUAL = new AccessPoint(2, 6e6, false);

  /** Checks the ranges. */
  public AccessPoint {
    checkArgument(dtim >= 0 && dtim <= 255, "dtim must be from 0 to 255");
    checkArgument(basicRate >= 1e6 && basicRate <= 54e6, "basic-rate must be from 1 to 54 Mbit/s");
  }
}
