package io.mendcast.simulator;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.message.Packet;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** Drives one engine on the virtual clock, as the transport does on the real one. */
final class VirtualHost {
  private final VirtualNetwork network;
  private final VirtualClock clock;
  private final InetSocketAddress address;
  private final Engine engine;
  private final Consumer<Packet> output;
  private final Runnable wake = this::wake;
  private long wakeNanos = Engine.NEVER;

  VirtualHost(
      VirtualNetwork network, InetSocketAddress address, Engine engine, Consumer<Packet> output) {
    this.network = network;
    this.clock = network.clock();
    this.address = address;
    this.engine = engine;
    this.output = output;
  }

  InetSocketAddress address() {
    return address;
  }

  void receive(byte[] datagram, InetSocketAddress from) {
    engine.handleDatagram(datagram, from, clock.nowNanos());
    drain();
  }

  /** Takes a datagram that was sent to this host alone. */
  void receiveUnicast(byte[] datagram, InetSocketAddress from) {
    if (engine instanceof ReceivingEngine receiving) {
      receiving.handleReply(datagram, from, clock.nowNanos());
      drain();
    } else {
      receive(datagram, from);
    }
  }

  /** Carries away what the engine has made, and books its next wake-up. */
  void drain() {
    for (Datagram datagram = engine.pollDatagram();
        datagram != null;
        datagram = engine.pollDatagram()) {
      network.send(this, datagram);
    }
    if (engine instanceof ReceivingEngine receiving) {
      for (PlayoutEvent event = receiving.pollOutput();
          event != null;
          event = receiving.pollOutput()) {
        if (event instanceof PlayoutEvent.Play play) {
          output.accept(play.packet());
        }
      }
    }
    long nextNanos = Math.max(engine.nextWakeNanos(), clock.nowNanos());
    if (nextNanos < wakeNanos) {
      wakeNanos = nextNanos;
      clock.at(nextNanos, wake);
    }
  }

  private void wake() {
    if (clock.nowNanos() >= wakeNanos) {
      wakeNanos = Engine.NEVER;
      engine.handleWake(clock.nowNanos());
      drain();
    }
  }
}
