package io.mendcast.cli.demo;

import com.google.common.collect.Iterables;
import io.mendcast.concealment.Concealer;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.runtime.output.Output;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * One picture of the demo's page. A browser stops at a damaged frame, and a clean still would make
 * the worst stream look best. So every hole is filled, with or without motion. That is done on a
 * thread of its own, and is waited for, so that a busy host does not change what is compared.
 */
final class DemoPicture implements Output {
  /** How far concealment sees ahead: about what it does in a receiver at the default latency. */
  private static final long DELAY_NANOS = 600_000_000;

  /** Half a minute of the built-in clip. Beyond that, the host is too slow to show the demo. */
  private static final int MAX_WAITING = 4096;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Played(byte[] payload, long nanos) {}

  private final Output web;
  private final WebChannel channel;
  private final Consumer<byte[]> counter;
  private final Concealer concealer;
  private final BlockingDeque<Played> waiting = new LinkedBlockingDeque<>(MAX_WAITING);
  private final Thread thread = new Thread(this::show, "demo-picture");
  private boolean afterHole;

  /** {@code counter} gets the stream as it was received. */
  DemoPicture(Output web, Mending.MotionSources motion, Consumer<byte[]> counter) {
    this.web = web;
    this.counter = counter;
    channel = web.webChannels().get(0);
    concealer = new Concealer(new Mending(motion), channel.stream()::write);
    thread.setDaemon(true);
  }

  DemoPicture start() {
    thread.start();
    return this;
  }

  @Override
  public void observe(PlayoutEvent event) {
    web.observe(event);
    afterHole |= event instanceof PlayoutEvent.Gap;
  }

  @Override
  public void write(byte[] payload) {
    counter.accept(payload);
    long nowNanos = SystemClock.nowNanos();
    afterHole = afterHole && !waiting.offer(new Played(Concealer.HOLE, nowNanos));
    afterHole = afterHole || !waiting.offer(new Played(payload, nowNanos));
  }

  @Override
  public List<WebChannel> webChannels() {
    return web.webChannels();
  }

  @Override
  public void close() throws IOException {
    thread.interrupt();
    web.close();
  }

  private void show() {
    try {
      while (true) {
        Played next = waiting.take();
        TimeUnit.NANOSECONDS.sleep(next.nanos() + DELAY_NANOS - SystemClock.nowNanos());
        if (next.payload().length == 0) {
          concealer.gap();
        } else {
          concealer.play(
              next.payload(), Iterables.transform(waiting, Played::payload), next.nanos());
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
