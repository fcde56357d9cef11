package io.mendcast.sender.repair;

import io.mendcast.selection.model.Planning;

/**
 * The search for one plan.
 *
 * @param origin the position of the plan's packet 0
 * @param deadlineNanos when the oldest packet that it is for is past repair
 * @param lastChance whether no later round will make up for lost parity
 */
record Search(Planning planning, long origin, long deadlineNanos, boolean lastChance) {}
