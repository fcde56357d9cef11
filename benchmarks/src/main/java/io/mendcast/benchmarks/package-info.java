/**
 * Measurements and drills, none of which is shipped. Each package is behind one script in {@code
 * benchmarks/}. {@code peers}, {@code drills} and {@code live} run on the hosts that {@code lab}
 * makes. {@link io.mendcast.benchmarks.Grid} searches the simulator for settings in which a
 * baseline wins.
 */
@NullMarked
package io.mendcast.benchmarks;

import org.jspecify.annotations.NullMarked;
