package io.mendcast.sender.damage;

/**
 * What one settled window came to, for the mean of the receivers that are known.
 *
 * @param sampled whether those are only a sample, which holds just receivers that lacked something
 */
public record WindowDamage(
    int frames, double damagedFrames, int packets, double missingPackets, boolean sampled) {}
