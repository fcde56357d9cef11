package io.mendcast.cli.demo;

import io.mendcast.cli.terminal.Logging;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.fec.Encoder;
import io.mendcast.fec.Symbol;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.transport.driver.ReceiverDriver;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Sends itself a made-up stream on the loopback interface, and has a receiver repair and play it.
 * The JVM compiles a method after some hundred calls, so this compiles what runs for every packet:
 * the sockets, the timers and the receiver. The receiver's clock runs much faster than the real
 * one.
 */
final class PacketWarmUp implements ReceivingEngine {
  /** Fewer leave part of that code to be compiled in mid-stream, and more delay the start. */
  static final int PACKETS = 600;

  /** So many packets share a poll and a parity row, and the first of them is lost. */
  static final int WINDOW = 20;

  /** How many packets the trips send, in turn. One, a pair and a batch each take another path. */
  private static final List<Integer> BATCHES = List.of(1, 1, 1, 2, 1, 1, 1, 8);

  /** It gives up after so long without a trip, since a firewall may drop the datagrams. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private static final long PAUSE_NANOS = 20_000;
  private static final int PACKET_MICROS = 5000;
  private static final int LATENCY_MILLIS = 200;

  private final Wire wire = Wire.plain();
  private final Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, wire, 0, 0);
  private final byte[] payload = new byte[TsFramer.PACKET_BYTES];
  private final List<Symbol> window = new ArrayList<>();
  private final Queue<Datagram> unsent = new ArrayDeque<>();
  private final InetSocketAddress self;
  private int trips;
  private int sent;
  private long wakeNanos;

  private PacketWarmUp(InetSocketAddress self) {
    this.self = self;
    payload[0] = TsPacket.SYNC;
  }

  /** Returns how many packets the receiver has repaired. */
  static long run() {
    InetSocketAddress loopback = new InetSocketAddress(Addresses.LOOPBACK, 0);
    try (NetworkThread network = NetworkThread.start()) {
      UdpSocket in = network.bind(loopback);

      PacketWarmUp engine = new PacketWarmUp(in.localAddress());
      try (ReceiverDriver driver =
          ReceiverDriver.start(engine, in, network.bind(loopback), event -> in.flushSoon(), true)) {
        int before;
        do {
          before = driver.ask(() -> engine.trips);
        } while (!driver.await(PATIENCE) && driver.ask(() -> engine.trips) > before);
        return driver.ask(() -> engine.receiver.stats().packetsRecovered());
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(PacketWarmUp.class).debug("sockets start cold: {}", e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return 0;
  }

  @Override
  public void handleWake(long nowNanos) {
    if (trips == 0) {
      Thread.currentThread().setName(Logging.SILENT_THREAD);
    }
    for (int i = BATCHES.get(trips++ % BATCHES.size()); i > 0 || unsent.isEmpty(); i--) {
      sendPacket();
    }
    // The datagram comes sooner, and so moves the timer, as in a stream.
    wakeNanos = nowNanos + 3 * PATIENCE.toNanos();
  }

  private void sendPacket() {
    sent++;
    window.add(new Symbol(sent * PACKET_MICROS, payload));
    if (window.size() > 1 || sent == 1) {
      send(new Downstream.Source(beacon(null), payload));
    }
    if (window.size() == WINDOW) {
      int id = sent / WINDOW;
      send(
          new Downstream.Heartbeat(
              beacon(new Poll(id, sent, WINDOW, WINDOW, 0, Poll.Thinning.NONE))));
      Subset all = new Subset(IntStream.range(sent - WINDOW, sent).toArray(), WINDOW);
      send(new Downstream.Parity(beacon(null), id, 0, all, Encoder.parity(window, 0, 1).get(0)));
      window.clear();
    }
  }

  private Beacon beacon(@Nullable Poll poll) {
    return new Beacon(
        1, sent * PACKET_MICROS, sent, LATENCY_MILLIS, false, false, poll, false, true, null);
  }

  private void send(Downstream message) {
    unsent.add(new Datagram(wire.encode(message), self));
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    return unsent.isEmpty() ? receiver.pollDatagram() : unsent.poll();
  }

  @Override
  public void handleDatagram(byte[] bytes, InetSocketAddress from, long nowNanos) {
    long streamNanos = 1000L * sent * PACKET_MICROS;
    receiver.handleDatagram(bytes, from, streamNanos);
    receiver.handleAwake(streamNanos);
    wakeNanos = nowNanos + PAUSE_NANOS;
  }

  @Override
  public void handleReply(byte[] bytes, InetSocketAddress from, long nowNanos) {}

  @Override
  public long nextWakeNanos() {
    return wakeNanos;
  }

  @Override
  public @Nullable PlayoutEvent pollOutput() {
    return receiver.pollOutput();
  }

  @Override
  public boolean isFinished() {
    return sent >= PACKETS;
  }
}
