package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.engine.SendingEngine;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import java.net.InetSocketAddress;
import java.util.ArrayDeque;
import java.util.Queue;

/** An engine that does nothing, for tests to extend. */
class Stub implements SendingEngine, ReceivingEngine {
  final Queue<Datagram> outbox = new ArrayDeque<>();
  final Queue<PlayoutEvent> output = new ArrayDeque<>();
  boolean finished;

  @Override
  public void handleInput(byte[] bytes, int offset, int length, long nowNanos) {}

  @Override
  public Guidance guidance(long nowNanos) {
    return Guidance.NONE;
  }

  @Override
  public void handleEncoded(Encoded encoded, long nowNanos) {}

  @Override
  public void handleEndOfInput(long nowNanos) {}

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {}

  @Override
  public void handleReply(byte[] datagram, InetSocketAddress from, long nowNanos) {}

  @Override
  public void handleWake(long nowNanos) {}

  @Override
  public Datagram pollDatagram() {
    return outbox.poll();
  }

  @Override
  public PlayoutEvent pollOutput() {
    return output.poll();
  }

  @Override
  public long nextWakeNanos() {
    return NEVER;
  }

  @Override
  public boolean isFinished() {
    return finished;
  }
}
