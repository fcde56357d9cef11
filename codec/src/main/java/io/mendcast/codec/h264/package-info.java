/**
 * The headers of H.264, as far as they tell which frames refer to which. Start at {@link
 * io.mendcast.codec.h264.H264Parser}.
 */
@NullMarked
package io.mendcast.codec.h264;

import org.jspecify.annotations.NullMarked;
