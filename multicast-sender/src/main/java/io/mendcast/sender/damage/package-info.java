/**
 * What losses do to the picture. {@link io.mendcast.sender.damage.DamageRecord} holds what
 * receivers finally lack, and {@link io.mendcast.sender.damage.LossCosts} what a further loss would
 * cost.
 */
@NullMarked
package io.mendcast.sender.damage;

import org.jspecify.annotations.NullMarked;
