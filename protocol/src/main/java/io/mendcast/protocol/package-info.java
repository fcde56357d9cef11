/**
 * What senders and receivers say to each other. {@link io.mendcast.protocol.Message} lists it,
 * {@link io.mendcast.protocol.Wire} turns it into datagrams, and {@link
 * io.mendcast.protocol.Engine} is how a driver runs any role.
 */
@NullMarked
package io.mendcast.protocol;

import org.jspecify.annotations.NullMarked;
