package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.transport.driver.PlayoutSink;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Several outputs as one, which fails only when the last of them does. */
final class CombinedOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(CombinedOutput.class);

  private final List<Output> all;
  private final List<Output> working;

  CombinedOutput(List<Output> outputs) {
    all = List.copyOf(outputs);
    working = new ArrayList<>(outputs);
  }

  @Override
  public void write(byte[] payload) throws IOException {
    for (Iterator<Output> each = working.iterator(); each.hasNext(); ) {
      try {
        each.next().write(payload);
      } catch (IOException e) {
        if (working.size() == 1) {
          throw e;
        }
        each.remove();
        LOG.error("{}; the other outputs carry on", e.getMessage());
      }
    }
  }

  @Override
  public boolean pollNewPlayer() {
    boolean any = false;
    for (Output output : working) {
      any |= output.pollNewPlayer();
    }
    return any;
  }

  @Override
  public void observe(PlayoutEvent event) {
    for (Output output : working) {
      output.observe(event);
    }
  }

  @Override
  public OutputStats stats() {
    return all.stream().map(Output::stats).reduce(OutputStats.NONE, OutputStats::plus);
  }

  /** Closes them all, and then fails if one of them did, however long ago. */
  @Override
  public void close() throws IOException {
    IOException first = null;
    for (Output output : all) {
      try {
        output.close();
      } catch (PlayoutSink.ReaderGone e) {
        LOG.debug("closed an output that nobody reads", e);
      } catch (IOException e) {
        first = first != null ? first : e;
      }
    }
    if (first != null) {
      throw first;
    }
  }
}
