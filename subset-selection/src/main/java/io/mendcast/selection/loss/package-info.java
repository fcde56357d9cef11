/**
 * How links lose packets ({@link io.mendcast.selection.loss.LossModel}), and the closed forms for
 * what repairing that costs.
 */
@NullMarked
package io.mendcast.selection.loss;

import org.jspecify.annotations.NullMarked;
