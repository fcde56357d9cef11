/**
 * Chooses parity. Start at {@link io.mendcast.sender.repair.RepairPlanner}, and then read {@code
 * SubsetStrategy}, which has the decisions.
 */
@NullMarked
package io.mendcast.sender.repair;

import org.jspecify.annotations.NullMarked;
