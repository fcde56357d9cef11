/**
 * The production engines on a virtual network and clock. {@link io.mendcast.simulator.Simulation}
 * runs a {@link io.mendcast.simulator.Scenario}.
 */
@NullMarked
package io.mendcast.simulator;

import org.jspecify.annotations.NullMarked;
