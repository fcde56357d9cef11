/**
 * Where a stream travels. Start at {@link io.mendcast.transport.endpoint.GroupSockets}, which opens
 * a group's sockets on the interface that {@link io.mendcast.transport.endpoint.Interfaces}
 * chooses. An {@link io.mendcast.transport.endpoint.Endpoint} names an input or an output.
 */
@NullMarked
package io.mendcast.transport.endpoint;

import org.jspecify.annotations.NullMarked;
