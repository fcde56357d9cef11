/**
 * Gets pictures and sound from a file, a stream, a screen or a camera, and has them encoded in real
 * time. Start at {@link io.mendcast.input.capture.EncodedInput}.
 *
 * <p>A {@code PictureSource} runs ffmpeg, which decodes as a {@code Conversion} says. On one
 * thread, {@code Capture} reads its output into {@code Moment}s. On another, the {@code
 * EncodingLoop} gives each to the encoder when the {@code Timeline} says, with the {@code
 * SoundTrack}, and hands the result to the sender.
 */
@NullMarked
package io.mendcast.input.capture;

import org.jspecify.annotations.NullMarked;
