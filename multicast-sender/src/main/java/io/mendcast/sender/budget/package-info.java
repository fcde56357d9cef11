/**
 * What repair may spend ({@link io.mendcast.sender.budget.Budget}), what the link has room for
 * ({@link io.mendcast.sender.budget.PacedLink}), and what a parity packet must be worth to be sent
 * now ({@link io.mendcast.sender.budget.ParityPrice}).
 */
@NullMarked
package io.mendcast.sender.budget;

import org.jspecify.annotations.NullMarked;
