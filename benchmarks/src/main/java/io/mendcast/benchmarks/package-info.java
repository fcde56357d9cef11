/**
 * Measurements and drills, none of which is shipped. Each package but {@code jmh} is behind one
 * script in {@code benchmarks/}: {@code lab}, {@code peers}, {@code drills}, {@code speed} and
 * {@code campus}. {@code peers} and {@code drills} run on the hosts that {@code lab} makes. {@link
 * io.mendcast.benchmarks.Grid} searches the simulator for settings in which a baseline wins.
 */
@NullMarked
package io.mendcast.benchmarks;

import org.jspecify.annotations.NullMarked;
