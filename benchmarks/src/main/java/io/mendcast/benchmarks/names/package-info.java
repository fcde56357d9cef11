/** The cost and the speed of finding a stream by name. Start at {@code NamesCommand}. */
@NullMarked
package io.mendcast.benchmarks.names;

import org.jspecify.annotations.NullMarked;
