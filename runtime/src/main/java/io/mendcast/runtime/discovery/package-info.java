/**
 * Finding streams by name, with DNS-SD over multicast DNS (RFC 6763 and 6762). Start at {@link
 * io.mendcast.runtime.discovery.Announcement}, which an {@link
 * io.mendcast.runtime.discovery.Announcer} sends and a {@link io.mendcast.runtime.discovery.Search}
 * hears.
 */
@NullMarked
package io.mendcast.runtime.discovery;

import org.jspecify.annotations.NullMarked;
