package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.receiver.Receiver;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.util.List;

/**
 * Passes the stream on, and asks a live encoder for a key frame when an output gets a player, and
 * for each segment that an HLS player will get.
 */
public final class NewPlayerWatch implements PlayoutSink {
  private final Receiver receiver;
  private final Output output;
  private final List<WebChannel> webChannels;
  private final PlayoutSink next;

  public NewPlayerWatch(Receiver receiver, Output output, PlayoutSink next) {
    this.receiver = receiver;
    this.output = output;
    this.next = next;
    webChannels = output.webChannels();
    // The receiver's first reports leave before it plays anything.
    receiver.setAsksForKeyFrames(output.seesAllPlayers());
  }

  @Override
  public void accept(PlayoutEvent event) throws IOException {
    next.accept(event);
    if (!receiver.isSteered()) {
      return;
    }
    receiver.setAsksForKeyFrames(output.seesAllPlayers());
    long nowNanos = SystemClock.nowNanos();
    if (output.pollNewPlayer()) {
      receiver.requestKeyFrame(nowNanos);
    }
    for (WebChannel channel : webChannels) {
      if (channel.pollSegmentKeyFrame(receiver.latencyNanos(), nowNanos)) {
        receiver.requestKeyFrameAfter(
            receiver.latencyNanos() - WebChannel.SEGMENT_KEY_AGE_NANOS, nowNanos);
      }
    }
  }
}
