/**
 * Divides the latency between a window and its rounds of repair. {@link
 * io.mendcast.sender.schedule.Timing} measures, {@link io.mendcast.sender.schedule.Conditions} adds
 * the loss and the state of the budget, and {@link io.mendcast.sender.schedule.Windows} ends each
 * window.
 */
@NullMarked
package io.mendcast.sender.schedule;

import org.jspecify.annotations.NullMarked;
