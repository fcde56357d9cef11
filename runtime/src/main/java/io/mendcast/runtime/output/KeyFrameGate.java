package io.mendcast.runtime.output;

import io.mendcast.codec.CleanStart;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Starts an output at tables and a key frame after a late join or an outage. A stream that is heard
 * from its start passes untouched.
 */
public final class KeyFrameGate implements PlayoutSink {
  private static final Logger LOG = LoggerFactory.getLogger(KeyFrameGate.class);

  private final Output output;

  /** Null while the stream flows. */
  private @Nullable CleanStart waiting;

  public KeyFrameGate(Output output) {
    this.output = output;
  }

  @Override
  public void accept(PlayoutEvent event) throws IOException {
    output.observe(event);
    if (event instanceof PlayoutEvent.Play play) {
      write(play.packet().payload());
    } else if (event instanceof PlayoutEvent.SessionStart start) {
      waiting = null;
      if (start.midStream()) {
        awaitKeyFrame("joined in mid-stream");
      }
    } else if (event instanceof PlayoutEvent.Gap gap && gap.isOutage()) {
      awaitKeyFrame("the stream is back after an outage");
    }
  }

  private void write(byte[] payload) throws IOException {
    if (waiting == null) {
      output.write(payload);
      return;
    }
    for (byte[] piece : waiting.accept(payload, SystemClock.nowNanos())) {
      waiting = null;
      output.write(piece);
    }
  }

  private void awaitKeyFrame(String why) {
    LOG.info("{}; the output starts at the next key frame", why);
    waiting = new CleanStart();
  }
}
