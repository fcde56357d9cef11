/**
 * Makes MPEG-TS of other formats, with the ffmpeg executable. A {@code TrackPlan} says what is
 * copied, converted, left out or refused.
 *
 * <p>Start at {@link io.mendcast.input.ffmpeg.Recording}, which is read twice, once to learn its
 * {@code Tracks}. A live source can be read only once, so {@link
 * io.mendcast.input.ffmpeg.LiveRepack} learns them on the way. Every run of ffmpeg is started by
 * {@code Ffmpeg}.
 */
@NullMarked
package io.mendcast.input.ffmpeg;

import org.jspecify.annotations.NullMarked;
