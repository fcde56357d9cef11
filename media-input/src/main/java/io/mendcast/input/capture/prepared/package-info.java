/**
 * The file of a prepared recording, which holds the motion search of another file. Start at {@link
 * io.mendcast.input.capture.prepared.PreparedFile}; docs/reference/prepared.md has the format.
 */
@NullMarked
package io.mendcast.input.capture.prepared;

import org.jspecify.annotations.NullMarked;
