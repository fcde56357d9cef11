/**
 * MPEG-TS and video syntax: frames, and what depends on what. Nothing here does I/O or reads a
 * clock, and no input makes it throw.
 *
 * <p>Start reading at {@link io.mendcast.codec.StreamAnalyzer}, which finds the frames as the
 * packets flow, and {@link io.mendcast.codec.StreamIndex}, its result for a whole file. They build
 * on {@code ts} for the container, {@code frames} for what all video codecs share, and a package
 * for each codec.
 */
@NullMarked
package io.mendcast.codec;

import org.jspecify.annotations.NullMarked;
