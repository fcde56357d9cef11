/** Times the first picture after a change of channel. Start at {@code JoinCommand}. */
@NullMarked
package io.mendcast.benchmarks.join;

import org.jspecify.annotations.NullMarked;
