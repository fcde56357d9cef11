/**
 * Makes one stream of a main input and its backup. Start at {@link
 * io.mendcast.codec.splice.Failover}, which decides when to change. It reads each input through a
 * {@code WatchedStream}, and a {@code Splicer} makes the one on air follow on from the one before.
 * Nothing here reads a clock.
 */
@NullMarked
package io.mendcast.codec.splice;

import org.jspecify.annotations.NullMarked;
