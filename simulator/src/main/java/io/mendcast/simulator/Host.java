package io.mendcast.simulator;

import io.mendcast.protocol.Datagram;
import io.mendcast.protocol.Engine;
import io.mendcast.protocol.Packet;
import io.mendcast.protocol.ReceivingEngine;
import java.net.InetSocketAddress;
import java.util.function.Consumer;

/** Drives one engine on the virtual clock, as the transport does on the real one. */
final class Host {
  private final VirtualNetwork network;
  private final Agenda agenda;
  private final InetSocketAddress address;
  private final Engine engine;
  private final Consumer<Packet> output;
  private final Runnable wake = this::wake;
  private long wakeNanos = Engine.NEVER;

  Host(VirtualNetwork network, InetSocketAddress address, Engine engine, Consumer<Packet> output) {
    this.network = network;
    this.agenda = network.agenda();
    this.address = address;
    this.engine = engine;
    this.output = output;
  }

  InetSocketAddress address() {
    return address;
  }

  void receive(byte[] datagram, InetSocketAddress from) {
    engine.handleDatagram(datagram, from, agenda.nowNanos());
    drain();
  }

  /** Carries away what the engine has made, and books its next wake-up. */
  void drain() {
    for (Datagram datagram = engine.pollDatagram();
        datagram != null;
        datagram = engine.pollDatagram()) {
      network.send(this, datagram);
    }
    if (engine instanceof ReceivingEngine receiving) {
      for (Packet packet = receiving.pollOutput();
          packet != null;
          packet = receiving.pollOutput()) {
        output.accept(packet);
      }
    }
    long nextNanos = Math.max(engine.nextWakeNanos(), agenda.nowNanos());
    if (nextNanos < wakeNanos) {
      wakeNanos = nextNanos;
      agenda.at(nextNanos, wake);
    }
  }

  private void wake() {
    if (agenda.nowNanos() >= wakeNanos) {
      wakeNanos = Engine.NEVER;
      engine.handleWake(agenda.nowNanos());
      drain();
    }
  }
}
