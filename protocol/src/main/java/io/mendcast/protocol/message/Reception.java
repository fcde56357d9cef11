package io.mendcast.protocol.message;

/**
 * How a receiver has fared lately.
 *
 * @param measured false until it has heard enough packets for the figures to mean something
 * @param loss the share of packets that the network lost
 * @param burst the mean length of a run of losses
 * @param residual the share of packets left out of the output
 */
public record Reception(boolean measured, double loss, double burst, double residual) {
  /** What a receiver says at first. */
  public static final Reception UNMEASURED = new Reception(false, 0, 1, 0);
}
