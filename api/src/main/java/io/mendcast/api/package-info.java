/**
 * Mendcast inside another program. Name a {@link io.mendcast.api.Group}, and open a {@link
 * io.mendcast.api.StreamSender} or a {@link io.mendcast.api.StreamReceiver} on it, with {@link
 * io.mendcast.api.StreamOptions} if you like. These four types are the whole API; what other
 * packages make public may change in any release.
 */
@NullMarked
package io.mendcast.api;

import org.jspecify.annotations.NullMarked;
