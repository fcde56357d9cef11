/** Drills of a stream on two paths, and of one to a unicast address. */
@NullMarked
package io.mendcast.benchmarks.paths;

import org.jspecify.annotations.NullMarked;
