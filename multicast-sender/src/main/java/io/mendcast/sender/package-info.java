/**
 * The sender engine. {@link io.mendcast.sender.Sender} joins the parts; {@code Rounds} is the cycle
 * of poll, plan and parity, and {@code RepairPlanner} says what each round sends.
 */
@NullMarked
package io.mendcast.sender;

import org.jspecify.annotations.NullMarked;
