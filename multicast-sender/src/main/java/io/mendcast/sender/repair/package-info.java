/** Decides what parity to send. Start at {@link io.mendcast.sender.repair.RepairPlanner}. */
@NullMarked
package io.mendcast.sender.repair;

import org.jspecify.annotations.NullMarked;
