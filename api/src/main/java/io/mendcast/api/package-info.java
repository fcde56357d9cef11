/**
 * Mendcast inside another program. Name a {@link io.mendcast.api.Group}, and open a {@link
 * io.mendcast.api.StreamSender} or a {@link io.mendcast.api.StreamReceiver} on it. These three
 * types are the whole API; what other packages make public may change in any release.
 */
@NullMarked
package io.mendcast.api;

import org.jspecify.annotations.NullMarked;
