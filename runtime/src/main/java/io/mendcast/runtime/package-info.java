/**
 * Runs streams for both the command line and the Java API. It knows neither how settings are
 * written nor where the log goes.
 *
 * <p>Start in {@code channel}, which wires sockets, an engine and a driver for each role. It takes
 * the stream from {@code input}, gives it to {@code output}, and seals it as {@code keys} says.
 * {@code status} reports on running channels. This package has what they share: where a stream
 * travels ({@link io.mendcast.runtime.GroupSettings}, {@link io.mendcast.runtime.Endpoint}), and
 * how a {@link io.mendcast.runtime.Failure} is put in words.
 */
@NullMarked
package io.mendcast.runtime;

import org.jspecify.annotations.NullMarked;
