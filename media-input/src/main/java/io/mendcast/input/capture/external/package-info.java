/**
 * Takes a stream from an encoder outside the process, and steers that encoder. Start at {@link
 * io.mendcast.input.capture.external.ExternalInput}.
 */
@NullMarked
package io.mendcast.input.capture.external;

import org.jspecify.annotations.NullMarked;
