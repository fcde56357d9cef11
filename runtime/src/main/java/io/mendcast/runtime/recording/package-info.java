/**
 * {@code --record}: a stream as an MP4 file, which ffmpeg writes. Start at {@link
 * io.mendcast.runtime.recording.Recorder}, which queues the stream for a thread of its own. There a
 * {@code TrackReader} takes it apart, {@code DecodableFrames} chooses the pictures, a {@code
 * Timeline} joins its times across restarts, a {@code SoundTrack} makes one unbroken track of its
 * sound, and an {@code Mp4File} takes the result.
 */
@NullMarked
package io.mendcast.runtime.recording;

import org.jspecify.annotations.NullMarked;
