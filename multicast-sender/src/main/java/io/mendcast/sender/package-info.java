/**
 * The sender engine. {@link io.mendcast.sender.Sender} joins the parts, and {@code Rounds} says
 * when each step of repair runs.
 *
 * <p>A packet goes through {@code stream} to {@code egress}. A report goes through {@code feedback}
 * and {@code repair}, and ends as parity in {@code egress}. Those steps read {@code budget}, {@code
 * schedule} and {@code damage}, and {@code view} shows the result.
 */
@NullMarked
package io.mendcast.sender;

import org.jspecify.annotations.NullMarked;
