/**
 * The speed and memory of real processes, started through the launcher. {@link
 * io.mendcast.speed.Speed} has a method for each figure; most of them play a {@code Broadcast}.
 */
@NullMarked
package io.mendcast.speed;

import org.jspecify.annotations.NullMarked;
