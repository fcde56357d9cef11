package io.mendcast.transport.driver;

import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Carries an input's bytes, from a socket or from any thread, to a target on a sender's thread. */
public final class Inlet {
  /**
   * The most that one write hands over in one piece: 32 packets, which leave in one system call.
   */
  public static final int BATCH_BYTES = 32 * 7 * 188;

  /** How many pieces may wait for the network's thread before the writer has to. */
  private static final int BUFFERS = 16;

  /** Takes the input. It is called on the network's thread. */
  public interface Target extends InputFilter.Sink {
    /** No more will come. */
    void end();
  }

  private final SenderDriver sender;
  private final Target target;
  private final Semaphore freeBuffers = new Semaphore(BUFFERS);

  /** Buffers are made when a write first needs them, since an input of datagrams needs none. */
  private final Queue<byte[]> spares = new ArrayBlockingQueue<>(BUFFERS);

  private final InputFilter.Sink stream = this::handleInput;
  private volatile @Nullable InputFilter filter;
  private boolean ended;

  public Inlet(SenderDriver sender, Target target) {
    this.sender = sender;
    this.target = target;
  }

  /** Returns the driver on whose thread the target is called. */
  public SenderDriver sender() {
    return sender;
  }

  /** Takes the stream from a socket of the same thread, through a filter. */
  public void readFrom(UdpSocket input, InputFilter filter) {
    this.filter = filter;
    sender.alsoWake(filter, stream);
    sender.hear(
        input,
        (datagram, from, nowNanos) -> {
          if (!ended) {
            filter.handleDatagram(datagram, from, nowNanos, stream);
          }
        });
  }

  /** Copies the next bytes of the stream, to be sent now. Blocks while the target is behind. */
  public void write(byte[] bytes, int offset, int length) throws InterruptedException {
    for (int done = 0; done < length && !sender.isStopped(); ) {
      if (freeBuffers.tryAcquire(1, TimeUnit.SECONDS)) {
        byte[] buffer = Objects.requireNonNullElseGet(spares.poll(), () -> new byte[BATCH_BYTES]);
        int count = Math.min(buffer.length, length - done);
        System.arraycopy(bytes, offset + done, buffer, 0, count);
        done += count;
        sender.submitInTurn(
            () -> {
              handleInput(buffer, 0, count);
              spares.add(buffer);
              freeBuffers.release();
            });
      }
    }
  }

  /** Announces the end of the input, and ignores any after it. */
  public void end() {
    sender.submitInTurn(
        () -> {
          if (!ended) {
            if (filter != null) {
              filter.handleEnd(SystemClock.nowNanos(), stream);
            }
            ended = true;
            target.end();
          }
        });
  }

  private void handleInput(byte[] bytes, int offset, int length) {
    if (!ended) {
      target.accept(bytes, offset, length);
    }
  }
}
