package io.mendcast.transport;

import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Packet;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Drives a receiving engine, and puts its stream out. */
public final class ReceiverDriver extends Driver {
  private static final long FLUSH_STEP_NANOS = 1_000_000;

  private final ReceivingEngine engine;
  private final Output output;
  private final boolean stopAtEnd;
  private @Nullable Packet last;

  private ReceiverDriver(
      ReceivingEngine engine, UdpSocket feedback, Output output, boolean stopAtEnd) {
    super(engine, feedback);
    this.engine = engine;
    this.output = output;
    this.stopAtEnd = stopAtEnd;
  }

  /**
   * Starts an engine that hears both sockets, which belong to one network.
   *
   * @param feedback where reports leave from. Receivers on one host share the group's port, so only
   *     a socket of its own lets each be told apart and answered.
   * @param stopAtEnd whether the end of a stream ends the run, or the next stream is awaited
   */
  public static ReceiverDriver start(
      ReceivingEngine engine,
      UdpSocket group,
      UdpSocket feedback,
      Output output,
      boolean stopAtEnd) {
    ReceiverDriver driver = new ReceiverDriver(engine, feedback, output, stopAtEnd);
    driver.start();
    driver.hear(group);
    return driver;
  }

  /**
   * Ends the run, but first puts out early what waits for its time. That stops at the first packet
   * that is still missing, so that the output ends whole.
   */
  public void flushAndStop() {
    submit(
        () -> {
          try {
            flush();
          } catch (StreamOutput.ReaderGone ctrlCReachedItToo) {
            // Nobody is left to miss the rest.
          }
          stop();
        });
  }

  private void flush() throws IOException {
    long nowNanos = Network.nowNanos();
    long endNanos = nowNanos + TimeUnit.MILLISECONDS.toNanos(Beacon.MAX_LATENCY_MILLIS);
    while (nowNanos < endNanos && engine.nextWakeNanos() < endNanos) {
      nowNanos = Math.max(nowNanos + FLUSH_STEP_NANOS, engine.nextWakeNanos());
      engine.handleWake(nowNanos);
      for (Packet packet = engine.pollOutput(); packet != null; packet = engine.pollOutput()) {
        if (last != null && packet.sequence() != last.sequence() + 1) {
          return;
        }
        last = packet;
        output.write(packet);
      }
    }
  }

  @Override
  void afterStep() throws IOException {
    for (Packet packet = engine.pollOutput(); packet != null; packet = engine.pollOutput()) {
      last = packet;
      output.write(packet);
    }
    if (stopAtEnd && engine.isFinished()) {
      stop();
    }
  }
}
