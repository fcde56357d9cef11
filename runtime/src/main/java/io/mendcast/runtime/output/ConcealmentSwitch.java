package io.mendcast.runtime.output;

import io.mendcast.concealment.pes.Mending;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.receiver.Receiver;
import io.mendcast.transport.driver.Driver;
import io.mendcast.transport.driver.PlayoutSink;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Passes each session to each output through a {@link ConcealingSink}, or by it. The outputs that
 * are concealed share one, and a receiver that conceals nothing spends no thread and no memory on
 * it.
 */
public final class ConcealmentSwitch implements PlayoutSink, Closeable {
  /** What is concealed. */
  public enum When {
    ALWAYS,
    /**
     * All for browsers, which stop at a damaged frame, and the stream of a live encoder. Elsewhere
     * a ready stream stays as it was sent, byte for byte.
     */
    AUTO,
    NEVER;

    /**
     * Decides for every receiver, however it was started.
     *
     * @param stated whether the user wants concealment, or null if they have not said
     */
    public static When of(@Nullable Boolean stated) {
      return stated == null ? AUTO : stated ? ALWAYS : NEVER;
    }
  }

  /** The outputs that are concealed alike. */
  private static final class Branch {
    final PlayoutSink gate;
    final boolean always;
    boolean concealed;

    Branch(PlayoutSink gate, boolean always) {
      this.gate = gate;
      this.always = always;
      concealed = always;
    }
  }

  private final When when;
  private final Receiver receiver;
  private final List<Branch> branches = new ArrayList<>();
  private volatile @Nullable ConcealingSink concealing;
  private volatile @Nullable Driver driver;
  private boolean wanted;
  private boolean running;

  /** {@code gate} makes what stands before an output. */
  public ConcealmentSwitch(
      When when, Receiver receiver, Output output, Function<Output, PlayoutSink> gate) {
    this.when = when;
    this.receiver = receiver;
    receiver.setConceals(when != When.NEVER);
    for (Output part : when == When.AUTO ? output.byAudience() : List.of(output)) {
      boolean always = when == When.ALWAYS || (when == When.AUTO && part.isForBrowsers());
      branches.add(new Branch(gate.apply(part), always));
      wanted |= always;
    }
    concealing = wanted ? newSink() : null;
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
    ConcealingSink sink = concealing;
    boolean starts = event instanceof PlayoutEvent.SessionStart;
    if (sink != null && (wanted || starts)) {
      sink.accept(event);
    }
    passOn(event, /* concealed= */ false);
    // Only now, when what the sink held of the last session has gone where the rest of it went.
    if (starts && when == When.AUTO) {
      branches.forEach(branch -> branch.concealed = branch.always || receiver.isEncoded());
      wanted = branches.stream().anyMatch(branch -> branch.concealed);
      follow();
    }
  }

  /** Puts out what is still held. The driver must have stopped. */
  @Override
  public void close() {
    ConcealingSink sink = concealing;
    if (sink != null) {
      sink.close();
    }
  }

  private ConcealingSink newSink() {
    return new ConcealingSink(receiver, event -> passOn(event, /* concealed= */ true));
  }

  private void passOn(PlayoutEvent event, boolean concealed) throws IOException {
    for (Branch branch : branches) {
      if (branch.concealed == concealed) {
        branch.gate.accept(event);
      }
    }
  }

  private void follow() {
    if (wanted && concealing == null) {
      concealing = newSink();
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
