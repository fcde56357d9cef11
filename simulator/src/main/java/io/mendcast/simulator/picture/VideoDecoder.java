package io.mendcast.simulator.picture;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The programs that can judge a picture. They differ in what they make of a damaged stream. */
public enum VideoDecoder {
  /** Decodes whatever arrived, and guesses the rest. */
  FFMPEG,
  /** Also discards the frames around a gap in the continuity counter. */
  VLC;

  /** Returns the name of the program. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Decodes an original, or an output at the size and on the clock of its original. */
  Decoding decode(Path stream, @Nullable Decoding original) throws IOException {
    return switch (this) {
      case FFMPEG -> FfmpegDecoder.decode(stream, original == null ? null : original.size());
      case VLC -> VlcDecoder.decode(stream, original);
    };
  }
}
