/**
 * The link's rate, and a live encoder's share of it. Start at {@link
 * io.mendcast.sender.rate.RateSteering}. docs/internals/rate.md explains the method.
 */
@NullMarked
package io.mendcast.sender.rate;

import org.jspecify.annotations.NullMarked;
