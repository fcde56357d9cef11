package io.mendcast.input.capture;

import io.mendcast.input.capture.source.DataTracks;
import io.mendcast.input.capture.source.NutReader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A point in a source's time, with the sound and the data that leads up to it.
 *
 * @param pts by the source's clock, at 90 kHz
 * @param picture null if the sound goes on while the picture stands still
 * @param first whether it begins a run of ffmpeg, whose clock is its own
 * @param cameNanos when ffmpeg gave it
 * @param awaited whether ffmpeg had nothing before then, so that it was not held up by its reader
 */
record Moment(
    long pts,
    @Nullable ByteBuffer picture,
    List<Sound> sound,
    DataTracks.Batch data,
    boolean first,
    long cameNanos,
    boolean awaited) {
  /** One frame of AAC, without a header. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Sound(long pts, byte[] bytes) {
    /** An ADTS header has 13 bits for the length, its own included. */
    private static final int MAX_BYTES = 8000;

    static Sound read(NutReader nut, NutReader.Frame frame) throws IOException {
      return new Sound(frame.pts(), nut.readBytes(frame, MAX_BYTES));
    }
  }
}
