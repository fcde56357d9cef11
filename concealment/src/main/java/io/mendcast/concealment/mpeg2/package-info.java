/**
 * Fills lost rows and frames of MPEG-2 video. Start at {@link
 * io.mendcast.concealment.mpeg2.Mpeg2Concealer}.
 */
@NullMarked
package io.mendcast.concealment.mpeg2;

import org.jspecify.annotations.NullMarked;
