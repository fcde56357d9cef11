package io.mendcast.codec.ts;

/** What a TS packet carries. */
public enum Content {
  /** Part of a frame. */
  VIDEO,
  /** Video that includes a VPS, an SPS, a PPS or a sequence header. */
  PARAMETER_SETS,
  AUDIO,
  /** The PAT or a PMT. */
  TABLE,
  /** SCTE-35 splice information. */
  SPLICE,
  /** A null packet. */
  PADDING,
  /** Known but minor: subtitles, the programme guide, a clock reference with no payload. */
  OTHER,
  /** Scrambled, damaged, of an unknown codec, not yet in a PMT, or past a limit. */
  UNKNOWN
}
