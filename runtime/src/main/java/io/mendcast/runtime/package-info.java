/**
 * Runs streams for both the command line and the Java API. It knows neither how settings are
 * written nor where the log goes.
 *
 * <p>Start in {@code channel}, which wires sockets, an engine and a driver for each role. A sender
 * takes its stream from {@code io.mendcast.input}, a receiver gives it to {@code output}, and both
 * seal it as {@code keys} says. {@code status} reports on running channels.
 */
@NullMarked
package io.mendcast.runtime;

import org.jspecify.annotations.NullMarked;
