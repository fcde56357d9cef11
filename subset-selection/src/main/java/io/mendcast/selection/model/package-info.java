/**
 * The question and the answer of one round: a {@link io.mendcast.selection.model.Problem} says who
 * lacks what and what that costs, an {@link io.mendcast.selection.model.Allowance} what may be
 * spent, and a {@link io.mendcast.selection.model.Plan} what to send.
 */
@NullMarked
package io.mendcast.selection.model;

import org.jspecify.annotations.NullMarked;
