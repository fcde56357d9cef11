/**
 * Does the best that the path allows. Start at {@link io.mendcast.sender.path.PathControl}. Its
 * {@code MulticastSwitch} moves the stream to unicast and back, its {@code LatencyChoice} sets an
 * automatic latency, and a {@link io.mendcast.sender.path.PathView} puts all that in words.
 */
@NullMarked
package io.mendcast.sender.path;

import org.jspecify.annotations.NullMarked;
