/**
 * MPEG-TS and video syntax: frames, and what depends on what. Nothing here does I/O or reads a
 * clock, and no input makes it throw.
 *
 * <p>{@link io.mendcast.codec.TsFramer} cuts bytes into TS packets and {@link
 * io.mendcast.codec.Pacer} times them. Start reading at {@link io.mendcast.codec.StreamAnalyzer},
 * which finds the frames as the packets flow. {@link io.mendcast.codec.StreamIndex} is its result
 * for a whole file.
 */
@NullMarked
package io.mendcast.codec;

import org.jspecify.annotations.NullMarked;
