/**
 * What a receiver sends. {@link io.mendcast.receiver.uplink.Uplink} chooses where it goes, and a
 * {@link io.mendcast.receiver.uplink.Subscriber} asks for the stream by unicast where multicast
 * fails.
 */
@NullMarked
package io.mendcast.receiver.uplink;

import org.jspecify.annotations.NullMarked;
