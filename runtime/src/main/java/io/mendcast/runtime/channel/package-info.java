/**
 * One stream in one role. Start at {@link io.mendcast.runtime.channel.Channel}; each of its three
 * subclasses is the one place where that role's sockets, wire, engine and driver are put together.
 * What differs between the command line, the API and the demo is in its {@code Setup}.
 *
 * <p>The API opens and closes a channel on the caller's thread. The command line gives each to a
 * {@link io.mendcast.runtime.channel.ChannelRunner}, which does so in the background and logs how
 * it goes.
 */
@NullMarked
package io.mendcast.runtime.channel;

import org.jspecify.annotations.NullMarked;
