/**
 * The tree that feedback climbs: {@link io.mendcast.protocol.peers.Roster} tracks who reports to
 * this host, and {@link io.mendcast.protocol.peers.Upstreams} where this host reports to.
 */
@NullMarked
package io.mendcast.protocol.peers;

import org.jspecify.annotations.NullMarked;
