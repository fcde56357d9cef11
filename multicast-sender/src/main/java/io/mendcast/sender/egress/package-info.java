/**
 * What leaves the sender. Start at {@link io.mendcast.sender.egress.Transmitter}, which makes the
 * datagrams that are for everyone. All datagrams pass the {@link io.mendcast.sender.egress.Outlet}.
 */
@NullMarked
package io.mendcast.sender.egress;

import org.jspecify.annotations.NullMarked;
