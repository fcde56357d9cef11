package io.mendcast.codec.frames;

/** Hears what a {@link StreamAnalyzer} finds. */
@FunctionalInterface
public interface StreamListener {
  /** Announces a frame as soon as its first header is parsed, while the rest is still to come. */
  void onFrame(Frame frame);

  /** Gives a line for the log about content that cannot be weighed. Each comes only once. */
  default void onNotice(String notice) {}

  /** Gives a line about a fault of the stream that viewers will see. Each comes only once. */
  default void onWarning(String warning) {
    onNotice(warning);
  }
}
