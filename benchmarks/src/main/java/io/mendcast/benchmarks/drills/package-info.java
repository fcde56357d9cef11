/**
 * Real processes put through faults in the lab; a drill passes or fails. Start at {@code
 * DrillCommand}, which lists them. Each runs on a {@code Testbed}.
 */
@NullMarked
package io.mendcast.benchmarks.drills;

import org.jspecify.annotations.NullMarked;
