/**
 * Measures the live encoder with real processes. Start at {@link
 * io.mendcast.benchmarks.live.LiveCommand}. Each of its subcommands sets up a {@code LiveLab}, and
 * judges a {@code Viewer}'s pictures against those of one that has lost nothing.
 */
@NullMarked
package io.mendcast.benchmarks.live;

import org.jspecify.annotations.NullMarked;
