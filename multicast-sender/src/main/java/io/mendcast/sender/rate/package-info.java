/**
 * Measures the path. Start at {@link io.mendcast.sender.rate.PathMeter}. {@link
 * io.mendcast.sender.rate.RateSteering} gives a live encoder its share of what is found.
 */
@NullMarked
package io.mendcast.sender.rate;

import org.jspecify.annotations.NullMarked;
