package io.mendcast.encoder.settings;

/** What an encoder can make of pictures. */
public enum VideoCodec {
  /** H.264, by the system's libx264. */
  H264
}
