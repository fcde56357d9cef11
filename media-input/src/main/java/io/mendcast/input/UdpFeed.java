package io.mendcast.input;

import io.mendcast.input.feed.Feed;
import io.mendcast.input.udp.InputStats;
import io.mendcast.transport.driver.FilterDriver;
import io.mendcast.transport.socket.NetworkThread;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A UDP input on a network thread of its own, so that it can outlive the channel that opened it.
 */
final class UdpFeed implements Feed {
  /** Opens the input's socket on a thread. */
  interface Binder {
    UdpInput bind(NetworkThread network) throws IOException;
  }

  private final NetworkThread network;
  private final UdpInput input;
  private final LongSupplier keyFrameRequests;
  private @Nullable FilterDriver driver;
  private boolean closed;

  // Only the network's thread may ask the input, so it leaves the answers here.
  private volatile InputStats stats = InputStats.NONE;
  private volatile Optional<String> problem = Optional.empty();
  private volatile boolean holdingBack;
  private volatile @Nullable RuntimeException failure;

  private UdpFeed(NetworkThread network, UdpInput input, LongSupplier keyFrameRequests) {
    this.network = network;
    this.input = input;
    this.keyFrameRequests = keyFrameRequests;
  }

  static Feed open(Binder binder, LongSupplier keyFrameRequests)
      throws IOException, InterruptedException {
    NetworkThread network = NetworkThread.start();
    try {
      UdpInput input = binder.bind(network);
      network.warnOfLinks();
      return new UdpFeed(network, input, keyFrameRequests);
    } catch (IOException | RuntimeException e) {
      network.close();
      throw e;
    }
  }

  @Override
  public String name() {
    return input.name();
  }

  @Override
  public synchronized void start(Outlet outlet) {
    if (!closed) {
      driver = new FilterDriver(input.socket(), input.filter(keyFrameRequests), new Target(outlet));
    }
  }

  @Override
  public long progress() {
    return input.progress();
  }

  @Override
  public boolean isHoldingBack() {
    return holdingBack;
  }

  @Override
  public InputStats stats() {
    return stats;
  }

  @Override
  public Optional<String> problem() {
    return problem.or(() -> network.linkProblem().map(what -> "the input's interface " + what));
  }

  @Override
  public void throwIfFailed() {
    RuntimeException cause = failure;
    if (cause != null) {
      throw cause;
    }
  }

  @Override
  public synchronized void close() {
    if (driver != null && !closed) {
      driver.close();
    }
    closed = true;
    network.close();
  }

  private final class Target extends ByteArrayOutputStream implements FilterDriver.Target {
    private final Outlet outlet;

    Target(Outlet outlet) {
      this.outlet = outlet;
    }

    @Override
    public void accept(byte[] bytes, int offset, int length) {
      write(bytes, offset, length);
    }

    @Override
    public void flush() {
      stats = input.stats();
      problem = input.problem();
      holdingBack = input.isHoldingBack();
      try {
        if (count > 0) {
          outlet.write(buf, 0, count);
        }
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
      reset();
    }

    @Override
    public void fail(RuntimeException cause) {
      failure = cause;
      outlet.end();
    }
  }
}
