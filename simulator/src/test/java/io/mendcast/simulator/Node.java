package io.mendcast.simulator;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.message.Packet;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** An engine in a process that can be frozen or killed, on a host whose clock may drift. */
final class Node implements ReceivingEngine {
  private static final int SOCKET_BUFFER_DATAGRAMS = 200;

  final Engine engine;
  final VirtualHost host;
  final FaultyLink inbound;
  final FaultyLink outbound;
  double drift;
  Consumer<byte[]> tap = datagram -> {};
  private final VirtualClock clock;
  private final List<Runnable> backlog = new ArrayList<>();
  private boolean frozen;
  private boolean dead;

  Node(
      VirtualNetwork network,
      String name,
      Engine engine,
      Consumer<Packet> output,
      SplittableRandom random) {
    this.engine = engine;
    clock = network.clock();
    inbound = new FaultyLink(random.split());
    outbound = new FaultyLink(random.split());
    host = network.add(name, this, outbound, output);
  }

  long localNanos(long nanos) {
    return nanos + Math.round(nanos * drift);
  }

  boolean isFrozen() {
    return frozen;
  }

  void kill() {
    dead = true;
  }

  void freezeUntil(long nanos) {
    frozen = true;
    clock.at(
        nanos,
        () -> {
          frozen = false;
          List<Runnable> waiting = List.copyOf(backlog);
          backlog.clear();
          waiting.forEach(this::whenRunning);
          host.drain();
        });
  }

  void whenRunning(Runnable call) {
    if (frozen && backlog.size() < SOCKET_BUFFER_DATAGRAMS) {
      backlog.add(call);
    } else if (!frozen && !dead) {
      call.run();
      host.drain();
    }
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos) {
    tap.accept(datagram);
    whenRunning(() -> engine.handleDatagram(datagram, from, localNanos(clock.nowNanos())));
  }

  @Override
  public void handleReply(byte[] datagram, InetSocketAddress from, long nowNanos) {
    if (engine instanceof ReceivingEngine receiving) {
      tap.accept(datagram);
      whenRunning(() -> receiving.handleReply(datagram, from, localNanos(clock.nowNanos())));
    } else {
      handleDatagram(datagram, from, nowNanos);
    }
  }

  @Override
  public void handleWake(long nowNanos) {
    if (!frozen && !dead) {
      engine.handleWake(localNanos(nowNanos));
    }
  }

  @Override
  public Datagram pollDatagram() {
    return engine.pollDatagram();
  }

  @Override
  public PlayoutEvent pollOutput() {
    return engine instanceof ReceivingEngine receiving ? receiving.pollOutput() : null;
  }

  @Override
  public long nextWakeNanos() {
    long local = engine.nextWakeNanos();
    if (frozen || dead || local == NEVER) {
      return NEVER;
    }
    return drift == 0 || local == 0 ? local : (long) (local / (1 + drift)) + 2;
  }

  @Override
  public boolean isFinished() {
    return engine.isFinished();
  }
}
