/**
 * Conceals holes in progressive H.264. Start at {@link io.mendcast.concealment.h264.H264Concealer}:
 * it has the headers of lost frames guessed, their motion recovered, and the missing macroblocks
 * written.
 */
@NullMarked
package io.mendcast.concealment.h264;

import org.jspecify.annotations.NullMarked;
