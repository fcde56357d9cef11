/**
 * The way out. Every datagram leaves through the {@link io.mendcast.sender.egress.Transmitter}, at
 * the link's rate. Parity waits its turn in the {@link io.mendcast.sender.egress.ParityQueue}.
 */
@NullMarked
package io.mendcast.sender.egress;

import org.jspecify.annotations.NullMarked;
