package io.mendcast.input;

import static com.google.common.base.Preconditions.checkState;
import static java.util.Objects.requireNonNull;

import io.mendcast.codec.ts.Pacer;
import io.mendcast.transport.driver.Inlet;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** An input with no thread of its own: a program hands it the stream, from one thread at a time. */
public final class CallerInput implements Input {
  private static final int READ_BYTES = 16 * 1024;

  private final AtomicLong bytesWritten = new AtomicLong();
  private volatile @Nullable Inlet inlet;
  private volatile boolean closed;

  /** Sends the next bytes of a live stream now. It throws if the engine has failed. */
  public void write(byte[] bytes, int offset, int length) throws IOException, InterruptedException {
    checkState(!closed, "the sender is closed");
    Inlet open = requireNonNull(inlet, "the sender is not open");
    open.sender().await(Duration.ZERO);
    open.write(bytes, offset, length);
    bytesWritten.addAndGet(length);
  }

  /** Reads a recording on this thread, sends it in real time, and returns at its end. */
  public void play(InputStream recording) throws IOException, InterruptedException {
    ReadAhead queue = new ReadAhead(true, Pacer.FALLBACK_RATE);
    PacingLoop loop = new PacingLoop(queue, this::write);
    byte[] bytes = new byte[READ_BYTES];
    for (int count = recording.read(bytes); count >= 0; count = recording.read(bytes)) {
      queue.add(bytes, count);
      loop.playQueued();
    }
    queue.end();
    loop.playQueued();
  }

  @Override
  public String name() {
    return "the program's own stream";
  }

  @Override
  public void feed(Inlet inlet) {
    this.inlet = inlet;
  }

  @Override
  public long progress() {
    return bytesWritten.get();
  }

  /** Refuses all further bytes. */
  @Override
  public void close() {
    closed = true;
  }
}
