/**
 * DNS messages as multicast DNS uses them. Start at {@link io.mendcast.transport.dns.DnsMessage}.
 */
@NullMarked
package io.mendcast.transport.dns;

import org.jspecify.annotations.NullMarked;
