/**
 * The headers of H.264. To learn which frames refer to which, start at {@link
 * io.mendcast.codec.h264.H264Parser}. To read and write whole slices, start at {@link
 * io.mendcast.codec.h264.H264Units}.
 */
@NullMarked
package io.mendcast.codec.h264;

import org.jspecify.annotations.NullMarked;
