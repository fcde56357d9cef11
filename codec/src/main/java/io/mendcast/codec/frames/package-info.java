/**
 * What all video codecs share. {@link io.mendcast.codec.frames.UnitScanner} finds the units between
 * start codes, a codec's {@link io.mendcast.codec.frames.VideoParser} reads their headers, and
 * {@link io.mendcast.codec.frames.FrameAssembler} makes each {@link
 * io.mendcast.codec.frames.Frame}.
 */
@NullMarked
package io.mendcast.codec.frames;

import org.jspecify.annotations.NullMarked;
