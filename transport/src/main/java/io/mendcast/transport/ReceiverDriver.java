package io.mendcast.transport;

import io.mendcast.protocol.Packet;
import io.mendcast.protocol.ReceivingEngine;
import java.io.IOException;

/** Drives a receiving engine, and puts its stream out. */
public final class ReceiverDriver extends Driver {
  private final ReceivingEngine engine;
  private final Output output;
  private final boolean stopAtEnd;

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

  @Override
  void afterStep() throws IOException {
    for (Packet packet = engine.pollOutput(); packet != null; packet = engine.pollOutput()) {
      output.write(packet);
    }
    if (stopAtEnd && engine.isFinished()) {
      stop();
    }
  }
}
