package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.engine.Router;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.util.concurrent.TimeUnit;

/** Drives a receiving engine, and puts its stream out. */
public final class ReceiverDriver extends Driver {
  private static final long FLUSH_STEP_NANOS = 1_000_000;

  private final ReceivingEngine engine;
  private final PlayoutSink output;
  private final boolean stopAtEnd;
  private boolean hasPlayed;

  private ReceiverDriver(
      ReceivingEngine engine,
      Router router,
      UdpSocket feedback,
      PlayoutSink output,
      boolean stopAtEnd) {
    super(engine, router, feedback);
    this.engine = engine;
    this.output = output;
    this.stopAtEnd = stopAtEnd;
  }

  /**
   * Starts an engine that hears both sockets, which belong to one thread.
   *
   * @param feedback where reports leave from. Receivers on one host share the group's port, so only
   *     a socket of its own lets each be told apart and answered.
   * @param stopAtEnd whether the end of a stream ends the run, or the next stream is awaited
   */
  public static ReceiverDriver start(
      ReceivingEngine engine,
      UdpSocket group,
      UdpSocket feedback,
      PlayoutSink output,
      boolean stopAtEnd) {
    ReceiverDriver driver =
        start(engine, Router.directToReceiver(engine), feedback, output, stopAtEnd);
    driver.addGroup(0, group);
    return driver;
  }

  /** The same behind a router. It hears the stream once {@link #addGroup} has been called. */
  public static ReceiverDriver start(
      ReceivingEngine engine,
      Router router,
      UdpSocket feedback,
      PlayoutSink output,
      boolean stopAtEnd) {
    ReceiverDriver driver = new ReceiverDriver(engine, router, feedback, output, stopAtEnd);
    driver.start();
    return driver;
  }

  /** Hears the stream on one more socket. */
  public void addGroup(int path, UdpSocket group) {
    hearGroup(group, path);
  }

  /** Sends a path's feedback by a socket that it already hears. */
  public void answerBy(int path, UdpSocket heard) {
    addExit(path, heard);
  }

  /**
   * Ends the run, but first puts out the packets that are not yet due. That stops at the first gap
   * or new session, so that the output ends whole.
   */
  public void flushAndStop() {
    submit(
        () -> {
          try {
            flush();
          } catch (PlayoutSink.ReaderGone e) {
            // Ctrl-C ends the player of a pipe too, so nobody misses the rest.
          }
          stop();
        });
  }

  private void flush() throws IOException {
    sayGoodbye();
    long nowNanos = SystemClock.nowNanos();
    long endNanos = nowNanos + TimeUnit.MILLISECONDS.toNanos(Beacon.MAX_LATENCY_MILLIS);
    while (nowNanos < endNanos && engine.nextWakeNanos() < endNanos) {
      nowNanos = Math.max(nowNanos + FLUSH_STEP_NANOS, engine.nextWakeNanos());
      engine.handleWake(nowNanos);
      for (PlayoutEvent event = engine.pollOutput(); event != null; event = engine.pollOutput()) {
        if (hasPlayed && !(event instanceof PlayoutEvent.Play)) {
          return;
        }
        putOut(event);
      }
    }
  }

  @Override
  void afterDatagrams() {
    engine.handleAwake(SystemClock.nowNanos());
  }

  @Override
  long nextWakeNanos() {
    return engine.latestWakeNanos();
  }

  @Override
  void afterStep() throws IOException {
    for (PlayoutEvent event = engine.pollOutput(); event != null; event = engine.pollOutput()) {
      putOut(event);
    }
    if (stopAtEnd && engine.isFinished()) {
      stop();
    }
  }

  private void putOut(PlayoutEvent event) throws IOException {
    hasPlayed |= event instanceof PlayoutEvent.Play;
    output.accept(event);
  }
}
