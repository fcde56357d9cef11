package io.mendcast.encoder.settings;

import java.io.IOException;

/** The system has no encoder that can be used. The message says why. */
public final class EncoderUnavailableException extends IOException {
  private static final long serialVersionUID = 1;

  public EncoderUnavailableException(String message) {
    super(message);
  }
}
