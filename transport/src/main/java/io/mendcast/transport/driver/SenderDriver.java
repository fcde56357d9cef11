package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.Router;
import io.mendcast.protocol.engine.SendingEngine;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import org.jspecify.annotations.Nullable;

/** Drives a sending engine, until it has finished with the end of its input. */
public final class SenderDriver extends Driver {
  /** A filter that has timers, and what it passes its stream to. */
  private record Timed(InputFilter filter, InputFilter.Sink stream) {}

  private final SendingEngine engine;
  private final InputFilter.Sink copy;
  private final Inlet inlet = new Inlet(this, new EngineInput());
  private volatile @Nullable Timed timed;
  private boolean streamEnded;

  private SenderDriver(
      SendingEngine engine, Router router, UdpSocket socket, InputFilter.Sink copy) {
    super(engine, router, socket);
    this.copy = copy;
    this.engine = engine;
  }

  /** Starts an engine that sends from {@code socket} and gets its reports there. */
  public static SenderDriver start(SendingEngine engine, UdpSocket socket) {
    return start(engine, Router.direct(engine), socket, (bytes, offset, length) -> {});
  }

  /**
   * The same behind a router. {@code copy} gets all the stream that the engine does, on the
   * network's thread.
   */
  public static SenderDriver start(
      SendingEngine engine, Router router, UdpSocket socket, InputFilter.Sink copy) {
    SenderDriver driver = new SenderDriver(engine, router, socket, copy);
    driver.start();
    return driver;
  }

  /** Returns the way to the engine for a stream that is sent as it is. */
  public Inlet inlet() {
    return inlet;
  }

  /** Returns what a live encoder should know before its next picture. */
  public Guidance guidance() {
    return ask(() -> engine.guidance(SystemClock.nowNanos()));
  }

  /** Sends what a live encoder has made. */
  public void send(Encoded encoded) {
    submit(
        () -> {
          if (!streamEnded) {
            copy.accept(encoded.ts(), 0, encoded.ts().length);
            engine.handleEncoded(encoded, SystemClock.nowNanos());
          }
        });
  }

  /** Announces the end of a live encoder's stream. */
  public void endStream() {
    submit(this::handleEndOfStream);
  }

  /** Tells whether the input has ended, though the last of it may still be on its way. */
  public boolean hasInputEnded() {
    return ask(() -> streamEnded);
  }

  /** Runs the timers of an input's filter beside the engine's. */
  void alsoWake(InputFilter filter, InputFilter.Sink stream) {
    timed = new Timed(filter, stream);
  }

  @Override
  long nextWakeNanos() {
    long engineNanos = super.nextWakeNanos();
    return timed == null ? engineNanos : Math.min(engineNanos, timed.filter().nextWakeNanos());
  }

  @Override
  void handleWake() {
    if (timed != null) {
      timed.filter().handleWake(SystemClock.nowNanos(), timed.stream());
    }
    super.handleWake();
  }

  @Override
  void afterStep() {
    if (engine.isFinished()) {
      stop();
    }
  }

  private void handleEndOfStream() {
    if (!streamEnded) {
      streamEnded = true;
      engine.handleEndOfInput(SystemClock.nowNanos());
    }
  }

  private final class EngineInput implements Inlet.Target {
    @Override
    public void accept(byte[] bytes, int offset, int length) {
      copy.accept(bytes, offset, length);
      engine.handleInput(bytes, offset, length, SystemClock.nowNanos());
    }

    @Override
    public void end() {
      handleEndOfStream();
    }
  }
}
