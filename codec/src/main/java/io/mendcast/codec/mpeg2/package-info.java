/** The headers of MPEG-2 video, as far as they tell which frames refer to which. */
@NullMarked
package io.mendcast.codec.mpeg2;

import org.jspecify.annotations.NullMarked;
