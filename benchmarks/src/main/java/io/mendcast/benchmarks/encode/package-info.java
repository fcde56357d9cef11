/**
 * Measures the live encoder's picture against its source. Start at {@link
 * io.mendcast.benchmarks.encode.EncodeCommand}.
 */
@NullMarked
package io.mendcast.benchmarks.encode;

import org.jspecify.annotations.NullMarked;
