package io.mendcast.cli.demo;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.transport.driver.ReceiverDriver;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * An engine that only sends to itself, on the loopback interface. The JVM compiles a method after
 * some hundred calls, and the simulator calls none of those that serve sockets and timers.
 */
final class SocketWarmUp implements ReceivingEngine {
  /** Fewer leave part of that code to be compiled in mid-stream, and more delay the start. */
  private static final int TRIPS = 1000;

  /** How many datagrams the trips send, in turn. One, a pair and a batch each take another path. */
  private static final List<Integer> BATCHES = List.of(1, 1, 1, 2, 1, 1, 1, 8);

  /** It gives up after so long without a trip, since a firewall may drop the datagrams. */
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  private static final long PAUSE_NANOS = 20_000;

  private final Datagram datagram;
  private int trips;
  private int unsent;
  private long wakeNanos;

  private SocketWarmUp(InetSocketAddress self) {
    datagram = new Datagram(new byte[100], self);
  }

  static void run() {
    InetSocketAddress loopback = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    try (NetworkThread network = NetworkThread.start()) {
      UdpSocket in = network.bind(loopback);
      SocketWarmUp engine = new SocketWarmUp(in.localAddress());
      try (ReceiverDriver driver =
          ReceiverDriver.start(engine, in, network.bind(loopback), event -> {}, true)) {
        int before;
        do {
          before = driver.ask(() -> engine.trips);
        } while (!driver.await(PATIENCE) && driver.ask(() -> engine.trips) > before);
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(SocketWarmUp.class).debug("sockets start cold: {}", e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void handleWake(long nowNanos) {
    unsent = BATCHES.get(trips++ % BATCHES.size());
    // The datagram comes sooner, and so moves the timer, as in a stream.
    wakeNanos = nowNanos + 3 * PATIENCE.toNanos();
  }

  @Override
  public @Nullable Datagram pollDatagram() {
    if (unsent == 0) {
      return null;
    }
    unsent--;
    return datagram;
  }

  @Override
  public void handleDatagram(byte[] bytes, InetSocketAddress from, long nowNanos) {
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
    return null;
  }

  @Override
  public boolean isFinished() {
    return trips >= TRIPS;
  }
}
