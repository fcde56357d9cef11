/**
 * Ways to choose the parts of a frame that are coded as intra. Start at {@link
 * io.mendcast.encoder.refresh.Refresh}.
 */
@NullMarked
package io.mendcast.encoder.refresh;

import org.jspecify.annotations.NullMarked;
