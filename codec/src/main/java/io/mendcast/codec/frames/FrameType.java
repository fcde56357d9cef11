package io.mendcast.codec.frames;

/** How a frame is predicted, from least to most. A field pair has the type of its first field. */
public enum FrameType {
  I,
  P,
  B
}
