/**
 * Makes one standard H.264 stream of what x264 codes. Start at {@link
 * io.mendcast.encoder.h264.H264Coder}.
 */
@NullMarked
package io.mendcast.encoder.h264;

import org.jspecify.annotations.NullMarked;
