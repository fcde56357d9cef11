package io.mendcast.input.capture.source;

import io.mendcast.input.ffmpeg.FfmpegRun;
import java.io.Closeable;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Something that ffmpeg decodes. One thread at a time may use it, and any may close it. */
public interface PictureSource extends Closeable {
  /** How a source's pictures come in time. */
  enum Pace {
    /** As fast as they are read, and a gap in their timestamps is a still spell. */
    RECORDING,
    /** The same, but the clock of MPEG-TS may also jump. */
    RECORDED_STREAM,
    /** As they are made, but perhaps in bursts. */
    LIVE,
    /** As they are made, on this host. */
    DEVICE
  }

  /** Returns what to call it in messages. */
  String name();

  Pace pace();

  /** Waits for the first picture, and describes it. It is called once, before any run. */
  SourceFormat probe() throws IOException, InterruptedException;

  /** Returns the most pictures a second that the user wants of it. */
  default double maxFrameRate() {
    return Double.POSITIVE_INFINITY;
  }

  /** Returns where its sound comes from, if not with the pictures. It closes with this source. */
  default Optional<SoundSource> separateSound() {
    return Optional.empty();
  }

  /** Returns a count that grows with the pictures that it reads, even before any can be decoded. */
  default long picturesRead() {
    return 0;
  }

  /** Returns the data that leads up to a time of the present run. */
  default DataTracks.Batch takeData(long pts) {
    return DataTracks.Batch.NONE;
  }

  /**
   * Starts the next run of ffmpeg, which writes NUT, or returns null if the source is over. A
   * source has several runs if it loops, goes away or changes its tracks.
   */
  @Nullable FfmpegRun nextRun(Conversion conversion) throws IOException, InterruptedException;

  /** Hears why the last run broke off, and throws that if another would fare no better. */
  void handleFailure(IOException cause) throws IOException, InterruptedException;

  /** Ends every run. */
  @Override
  void close();
}
