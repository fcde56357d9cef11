/**
 * Quick starts: a receiver that joins in mid-stream gets the stream since a key frame by unicast.
 * Start at {@link io.mendcast.sender.start.QuickStarts}.
 */
@NullMarked
package io.mendcast.sender.start;

import org.jspecify.annotations.NullMarked;
