/**
 * How a driver, on real sockets or in the simulator, runs any role. Start at {@link
 * io.mendcast.protocol.engine.Engine}.
 */
@NullMarked
package io.mendcast.protocol.engine;

import org.jspecify.annotations.NullMarked;
