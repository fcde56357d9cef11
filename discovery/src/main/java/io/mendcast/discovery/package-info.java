/**
 * Finding streams by name, with DNS-SD over multicast DNS (RFC 6763 and 6762). Start at {@link
 * io.mendcast.discovery.Announcement}, which an {@link io.mendcast.discovery.Announcer} sends and a
 * {@link io.mendcast.discovery.Search} hears. Those two own the sockets; the rules of the protocol
 * are in {@code Responder} and {@code Querier}.
 */
@NullMarked
package io.mendcast.discovery;

import org.jspecify.annotations.NullMarked;
