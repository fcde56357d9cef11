/**
 * The quick start: a receiver that joins in mid-stream fetches the stream since a key frame. Start
 * at {@link io.mendcast.receiver.start.QuickStart}.
 */
@NullMarked
package io.mendcast.receiver.start;

import org.jspecify.annotations.NullMarked;
