package io.mendcast.input.feed;

import java.io.ByteArrayOutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;

/** A feed whose stream the test writes. */
final class FakeFeed implements Feed {
  final CountDownLatch closed = new CountDownLatch(1);
  private final CompletableFuture<Outlet> outlet = new CompletableFuture<>();

  /** Keeps what a feed gives. */
  static class Collector implements Outlet {
    final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    private final CountDownLatch ended = new CountDownLatch(1);

    @Override
    public void write(byte[] more, int offset, int length) throws InterruptedException {
      bytes.write(more, offset, length);
    }

    @Override
    public void end() {
      ended.countDown();
    }

    byte[] atEnd() throws InterruptedException {
      ended.await();
      return bytes.toByteArray();
    }
  }

  void write(byte... bytes) throws InterruptedException {
    outlet.join().write(bytes, 0, bytes.length);
  }

  void end() {
    outlet.join().end();
  }

  @Override
  public void start(Outlet to) {
    outlet.complete(to);
  }

  @Override
  public String name() {
    return "the source";
  }

  @Override
  public long progress() {
    return 0;
  }

  @Override
  public void close() {
    closed.countDown();
  }
}
