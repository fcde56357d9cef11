/**
 * Turns messages into datagrams and back, plain or sealed with a key. Start at {@link
 * io.mendcast.protocol.wire.Wire}.
 */
@NullMarked
package io.mendcast.protocol.wire;

import org.jspecify.annotations.NullMarked;
