/**
 * What repair may spend. Start at {@link io.mendcast.sender.budget.Spending}, which puts a {@code
 * Price} on the two {@code Budget}s and on the time of the {@link
 * io.mendcast.sender.budget.PacedLink}.
 */
@NullMarked
package io.mendcast.sender.budget;

import org.jspecify.annotations.NullMarked;
