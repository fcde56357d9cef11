package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.SendingEngine;
import io.mendcast.protocol.steering.Encoded;
import io.mendcast.protocol.steering.Guidance;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Drives a sending engine, until it has finished with the end of its input. */
public final class SenderDriver extends Driver {
  /**
   * The most that one write hands over in one piece: 32 packets, which leave in one system call.
   */
  public static final int BATCH_BYTES = 32 * 7 * 188;

  /** How many pieces may wait for the network's thread before the writer has to. */
  private static final int BUFFERS = 16;

  /** Takes the input in the engine's place. It is called on the network's thread. */
  public interface Diversion extends InputFilter.Sink {
    /** No more will come. */
    void end();
  }

  private final SendingEngine engine;
  private final Semaphore freeBuffers = new Semaphore(BUFFERS);

  /** Buffers are made when a write first needs them, since an input of datagrams needs none. */
  private final Queue<byte[]> spares = new ArrayBlockingQueue<>(BUFFERS);

  private final InputFilter.Sink stream = this::handleInput;
  private volatile @Nullable InputFilter filter;
  private volatile @Nullable Diversion diversion;
  private boolean inputEnded;
  private boolean streamEnded;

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

  /** Takes the stream from a socket of the same thread, through a filter. */
  public void readFrom(UdpSocket input, InputFilter filter) {
    this.filter = filter;
    hear(
        input,
        (datagram, from, nowNanos) -> {
          if (!inputEnded) {
            filter.handleDatagram(datagram, from, nowNanos, stream);
          }
        });
  }

  /** Copies the next bytes of the stream, to be sent now. Blocks while the engine is behind. */
  public void write(byte[] bytes, int offset, int length) throws InterruptedException {
    for (int done = 0; done < length && !isStopped(); ) {
      if (freeBuffers.tryAcquire(1, TimeUnit.SECONDS)) {
        byte[] buffer = Objects.requireNonNullElseGet(spares.poll(), () -> new byte[BATCH_BYTES]);
        int count = Math.min(buffer.length, length - done);
        System.arraycopy(bytes, offset + done, buffer, 0, count);
        done += count;
        submitInTurn(
            () -> {
              handleInput(buffer, 0, count);
              spares.add(buffer);
              freeBuffers.release();
            });
      }
    }
  }

  /** Announces the end of the input, and ignores any after it. Unless diverted, the stream ends. */
  public void endInput() {
    submitInTurn(
        () -> {
          if (!inputEnded) {
            if (filter != null) {
              filter.handleEnd(SystemClock.nowNanos(), stream);
            }
            inputEnded = true;
            if (diversion != null) {
              diversion.end();
            } else {
              handleEndOfStream();
            }
          }
        });
  }

  /** Hands all input to a decoder. The stream is then what {@link #send} is given. */
  public void divertInput(Diversion to) {
    diversion = to;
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
            engine.handleEncoded(encoded, SystemClock.nowNanos());
          }
        });
  }

  /** Announces the end of a live encoder's stream. */
  public void endStream() {
    submit(this::handleEndOfStream);
  }

  @Override
  long nextWakeNanos() {
    long engineNanos = super.nextWakeNanos();
    return filter == null ? engineNanos : Math.min(engineNanos, filter.nextWakeNanos());
  }

  @Override
  void handleWake() {
    if (filter != null) {
      filter.handleWake(SystemClock.nowNanos(), stream);
    }
    super.handleWake();
  }

  @Override
  void afterStep() {
    if (engine.isFinished()) {
      stop();
    }
  }

  private void handleInput(byte[] bytes, int offset, int length) {
    if (inputEnded) {
      return;
    }
    if (diversion != null) {
      diversion.accept(bytes, offset, length);
    } else {
      engine.handleInput(bytes, offset, length, SystemClock.nowNanos());
    }
  }

  private void handleEndOfStream() {
    if (!streamEnded) {
      streamEnded = true;
      engine.handleEndOfInput(SystemClock.nowNanos());
    }
  }
}
