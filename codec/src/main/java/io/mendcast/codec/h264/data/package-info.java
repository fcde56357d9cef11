/**
 * The slice data of progressive 4:2:0 H.264 (7.3.4): read for its motion vectors and with no
 * samples, cut after a macroblock, and written with no residual. Start at {@link
 * io.mendcast.codec.h264.data.SliceReader}, then read {@link
 * io.mendcast.codec.h264.data.SliceWriter}. The standard's tables are in the resources.
 */
@NullMarked
package io.mendcast.codec.h264.data;

import org.jspecify.annotations.NullMarked;
