package io.mendcast.runtime.output;

import io.mendcast.codec.CleanStart;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.HttpStream;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Serves the stream to HTTP clients. One that joins in mid-stream starts at a key frame. */
record HttpOutput(HttpStream stream, AtomicBoolean newPlayer) implements Output {
  static HttpOutput open(Endpoint.Http where, AllowedOrigins origins) throws IOException {
    AtomicBoolean newPlayer = new AtomicBoolean();
    HttpStream.Joining gates =
        () -> {
          newPlayer.set(true);
          return new CleanStart()::accept;
        };
    return new HttpOutput(
        HttpStream.open(where.address(), where.path(), origins, gates), newPlayer);
  }

  @Override
  public void write(byte[] payload) {
    stream.write(payload);
  }

  @Override
  public boolean seesAllPlayers() {
    return true;
  }

  @Override
  public boolean pollNewPlayer() {
    return newPlayer.getAndSet(false);
  }

  @Override
  public OutputStats stats() {
    return statsOf(stream);
  }

  static OutputStats statsOf(HttpStream stream) {
    return new OutputStats(stream.droppedPackets(), 0, stream.clients(), stream.droppedClients());
  }

  @Override
  public void close() {
    stream.close();
  }
}
