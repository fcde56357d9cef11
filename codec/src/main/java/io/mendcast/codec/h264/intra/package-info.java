/**
 * Decodes the samples of intra macroblocks, for 8-bit H.264 without scaling matrices. Start at
 * {@link io.mendcast.codec.h264.intra.IntraPicture}.
 */
@NullMarked
package io.mendcast.codec.h264.intra;

import org.jspecify.annotations.NullMarked;
