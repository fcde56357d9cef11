package io.mendcast.runtime.output;

import io.mendcast.concealment.pes.Mending;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.receiver.Receiver;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.driver.PlayoutSink;
import java.io.Closeable;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Passes each session through a {@link ConcealingSink}, or by it. A receiver that conceals nothing
 * has no such sink, and spends no thread and no memory on one.
 */
public final class ConcealmentSwitch implements PlayoutSink, Closeable {
  /** Which streams are concealed. */
  public enum When {
    ALWAYS,
    /** Those of a live encoder. A ready stream stays as it was sent, byte for byte. */
    IF_ENCODED,
    NEVER;

    /**
     * Decides for every receiver, however it was started.
     *
     * @param stated whether the user wants concealment, or null if they have not said
     */
    public static When of(@Nullable Boolean stated, OutputKind output) {
      if (stated != null) {
        return stated ? ALWAYS : NEVER;
      }
      return switch (output) {
        case PLAYER -> ALWAYS;
        case WEB, STREAM -> IF_ENCODED;
      };
    }
  }

  private final When when;
  private final Receiver receiver;
  private final PlayoutSink next;
  private volatile @Nullable ConcealingSink concealing;
  private volatile @Nullable Driver driver;
  private boolean wanted;
  private boolean running;

  public ConcealmentSwitch(When when, Receiver receiver, PlayoutSink next) {
    this.when = when;
    this.receiver = receiver;
    this.next = next;
    wanted = when == When.ALWAYS;
    concealing = wanted ? new ConcealingSink(receiver, next) : null;
  }

  /** Takes the driver that runs the receiver. */
  public void start(Driver started) {
    driver = started;
    started.tell(this::follow);
  }

  /** Returns null if no stream was to be concealed. Any thread may ask. */
  public Mending.@Nullable Totals totals() {
    ConcealingSink sink = concealing;
    return sink == null ? null : sink.totals();
  }

  @Override
  public void accept(PlayoutEvent event) throws IOException {
    if (when == When.IF_ENCODED && event instanceof PlayoutEvent.SessionStart) {
      wanted = receiver.isSteered();
      follow();
    }
    ConcealingSink sink = concealing;
    (wanted && sink != null ? sink : next).accept(event);
  }

  /** Puts out what is still held. The driver must have stopped. */
  @Override
  public void close() {
    ConcealingSink sink = concealing;
    if (sink != null) {
      sink.close();
    }
  }

  private void follow() {
    if (wanted && concealing == null) {
      concealing = new ConcealingSink(receiver, next);
    }
    ConcealingSink sink = concealing;
    Driver known = driver;
    if (sink != null && known != null && wanted != running) {
      running = wanted;
      if (wanted) {
        sink.start(known);
      } else {
        sink.close();
      }
    }
  }
}
