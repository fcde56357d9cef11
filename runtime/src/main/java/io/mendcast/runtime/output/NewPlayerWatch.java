package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.receiver.Receiver;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;

/** Passes the stream on, and asks a live encoder for a key frame when an output gets a player. */
public record NewPlayerWatch(Receiver receiver, Output output, PlayoutSink next)
    implements PlayoutSink {
  /** The receiver's first reports leave before it plays anything. */
  public NewPlayerWatch {
    receiver.setAsksForKeyFrames(output.seesAllPlayers());
  }

  @Override
  public void accept(PlayoutEvent event) throws IOException {
    next.accept(event);
    if (!receiver.isSteered()) {
      return;
    }
    receiver.setAsksForKeyFrames(output.seesAllPlayers());
    if (output.pollNewPlayer()) {
      receiver.requestKeyFrame(SystemClock.nowNanos());
    }
  }
}
