/**
 * What repair may spend ({@link io.mendcast.sender.budget.Budget}), and what a parity packet must
 * be worth to be sent now ({@link io.mendcast.sender.budget.ParityPrice}).
 */
@NullMarked
package io.mendcast.sender.budget;

import org.jspecify.annotations.NullMarked;
