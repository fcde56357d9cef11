package io.mendcast.input.ffmpeg;

import java.io.IOException;

/** ffmpeg could not run, for a reason that is not the source's and that may pass. */
public final class TryAgainException extends IOException {
  private static final long serialVersionUID = 1;

  TryAgainException(String message) {
    super(message);
  }
}
