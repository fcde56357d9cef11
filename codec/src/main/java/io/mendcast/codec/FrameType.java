package io.mendcast.codec;

/** How a frame is predicted, from least to most. A field pair has the type of its first field. */
public enum FrameType {
  I,
  P,
  B
}
