/**
 * Reads cameras and servers. Start at {@link io.mendcast.input.remote.NetworkSource}.
 *
 * <p>For HTTP and RTSP, Java makes every connection, checks its certificate ({@code Trust}) and
 * answers its request for a password ({@code Login}). ffmpeg reads from a {@code Relay} on the
 * loopback interface. So what is verified, and what counts as refused, is the same for every
 * version and build of ffmpeg, and ffmpeg never has the password.
 */
@NullMarked
package io.mendcast.input.remote;

import org.jspecify.annotations.NullMarked;
