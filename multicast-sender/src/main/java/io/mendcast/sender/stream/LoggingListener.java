package io.mendcast.sender.stream;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.StreamListener;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Passes on the frames that the analysis of the stream finds, and logs what it says.
 *
 * @param encoded whether the stream comes from a live encoder
 */
public record LoggingListener(Consumer<Frame> frames, boolean encoded) implements StreamListener {
  private static final Logger LOG = LoggerFactory.getLogger(LoggingListener.class);

  @Override
  public void onFrame(Frame frame) {
    frames.accept(frame);
  }

  @Override
  public void onNotice(String notice) {
    LOG.info("{}", notice);
  }

  @Override
  public void onWarning(String warning) {
    // It is about rare parameter sets, and a live encoder repeats those for each joiner.
    if (!encoded) {
      LOG.warn("{}", warning);
    }
  }
}
