/**
 * The speed and memory of real processes, started through the launcher. {@link
 * io.mendcast.benchmarks.speed.SpeedCommand} has a method for each figure; most of them play a
 * {@code Broadcast}.
 */
@NullMarked
package io.mendcast.benchmarks.speed;

import org.jspecify.annotations.NullMarked;
