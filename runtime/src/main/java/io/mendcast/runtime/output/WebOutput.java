package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.WebChannel;

/** Serves the stream to browsers, phones and TVs, and tells the page how reception is. */
record WebOutput(WebChannel channel) implements Output {
  @Override
  public void write(byte[] payload) {
    channel.stream().write(payload);
  }

  @Override
  public void observe(PlayoutEvent event) {
    channel.reception().observe(event, SystemClock.nowNanos());
  }

  /** A player that is only new starts from the last key frame, and so costs the group nothing. */
  @Override
  public boolean pollNewPlayer() {
    return channel.pollKeyFrameWanted();
  }

  @Override
  public boolean isForBrowsers() {
    return true;
  }

  @Override
  public OutputStats stats() {
    return HttpOutput.statsOf(channel.stream());
  }

  @Override
  public void close() {
    channel.close();
  }
}
