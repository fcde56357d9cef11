package io.mendcast.encoder.settings;

import java.util.Locale;

/** What an encoder can make of pictures. */
public enum VideoCodec {
  /** H.264, by the system's libx264. */
  H264,
  /** HEVC, by the system's libx265. */
  HEVC;

  /** Returns its name on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
