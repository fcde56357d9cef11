package io.mendcast.transport;

import io.mendcast.protocol.SendingEngine;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;

/** Drives a sending engine, until it has finished with the end of its input. */
public final class SenderDriver extends Driver {
  /** How many writes may wait for the network's thread before the writer has to. */
  private static final int PENDING_WRITES = 64;

  private final SendingEngine engine;
  private final Semaphore room = new Semaphore(PENDING_WRITES);
  private boolean inputEnded;

  private SenderDriver(SendingEngine engine, UdpSocket socket) {
    super(engine, socket);
    this.engine = engine;
  }

  /** Starts an engine that sends from {@code socket} and gets its reports there. */
  public static SenderDriver start(SendingEngine engine, UdpSocket socket) {
    SenderDriver driver = new SenderDriver(engine, socket);
    driver.start();
    return driver;
  }

  /** Takes the stream from a socket of the same network, as plain UDP or as RTP. */
  public void readFrom(UdpSocket input) {
    RtpFilter filter = new RtpFilter(this::handleInput);
    input.listen((bytes, from) -> guard(() -> filter.accept(bytes)), this::drain);
  }

  /**
   * Hands over the next bytes of the stream, to be sent now. Blocks while the engine is behind.
   *
   * @param bytes an array that the caller no longer changes
   */
  public void write(byte[] bytes) throws InterruptedException {
    while (!room.tryAcquire(1, TimeUnit.SECONDS)) {
      if (isStopped()) {
        return;
      }
    }
    submit(
        () -> {
          room.release();
          handleInput(bytes, 0, bytes.length);
        });
  }

  /** Announces the end of the stream, and ignores any input after it. */
  public void endInput() {
    submit(
        () -> {
          if (!inputEnded) {
            inputEnded = true;
            engine.handleEndOfInput(Network.nowNanos());
          }
        });
  }

  @Override
  void afterStep() {
    if (engine.isFinished()) {
      stop();
    }
  }

  private void handleInput(byte[] bytes, int offset, int length) {
    if (!inputEnded) {
      engine.handleInput(bytes, offset, length, Network.nowNanos());
    }
  }
}
