package io.mendcast.encoder.settings;

import io.mendcast.codec.NalSyntax;
import java.util.Locale;

/** What an encoder can make of pictures. */
public enum VideoCodec {
  H264,
  HEVC;

  /** Returns the codec that one of ffmpeg's encoders makes, by its name. */
  public static VideoCodec ofEncoder(String name) {
    return name.contains("hevc") || name.contains("265") || name.equals("libkvazaar") ? HEVC : H264;
  }

  /** Returns how to tell its NAL units apart. */
  public NalSyntax syntax() {
    return this == H264 ? NalSyntax.H264 : NalSyntax.HEVC;
  }

  /** Returns its name on the command line. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
