package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.transport.http.HttpStream;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.WebChannel;
import java.util.List;

/**
 * Serves the stream to browsers, phones and TVs, and tells the page how reception is.
 *
 * @param atClose closes the channel, or hands it back to its owner
 */
record WebOutput(WebChannel channel, Runnable atClose) implements Output {
  WebOutput(WebChannel channel) {
    this(channel, channel::close);
  }

  @Override
  public void write(byte[] payload) {
    channel.stream().write(payload);
  }

  @Override
  public void observe(PlayoutEvent event) {
    channel.reception().observe(event, SystemClock.nowNanos());
    if (event instanceof PlayoutEvent.SessionStart) {
      channel.stream().writeBreak();
    } else if (event instanceof PlayoutEvent.Backlog backlog) {
      channel.stream().writeBacklog(backlog.begins());
    }
  }

  /** A new player that can start from a recent key frame costs the group nothing. */
  @Override
  public boolean pollNewPlayer() {
    return channel.pollKeyFrameWanted();
  }

  @Override
  public boolean seesAllPlayers() {
    return true;
  }

  @Override
  public boolean isForBrowsers() {
    return true;
  }

  @Override
  public OutputStats stats() {
    HttpStream stream = channel.stream();
    return new OutputStats(stream.droppedPackets(), 0, channel.clients(), stream.droppedClients());
  }

  @Override
  public List<WebChannel> webChannels() {
    return List.of(channel);
  }

  @Override
  public void close() {
    atClose.run();
  }
}
