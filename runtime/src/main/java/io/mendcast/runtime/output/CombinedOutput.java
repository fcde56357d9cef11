package io.mendcast.runtime.output;

import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.transport.driver.PlayoutSink;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Several outputs as one, which fails only when the last of them does. */
final class CombinedOutput implements Output {
  private static final Logger LOG = LoggerFactory.getLogger(CombinedOutput.class);

  private final List<Output> all;

  /** The parts of one output share this list, so that a part may fail while another works. */
  private final List<Output> working;

  CombinedOutput(List<Output> outputs) {
    this(List.copyOf(outputs), new ArrayList<>(outputs));
  }

  private CombinedOutput(List<Output> all, List<Output> working) {
    this.all = all;
    this.working = working;
  }

  @Override
  public boolean isForBrowsers() {
    return all.stream().allMatch(Output::isForBrowsers);
  }

  @Override
  public List<WebChannel> webChannels() {
    return all.stream().flatMap(each -> each.webChannels().stream()).toList();
  }

  @Override
  public List<Output> byAudience() {
    return all.stream().collect(Collectors.partitioningBy(Output::isForBrowsers)).values().stream()
        .filter(part -> !part.isEmpty())
        .<Output>map(part -> new CombinedOutput(part, working))
        .toList();
  }

  @Override
  public void write(byte[] payload) throws IOException {
    for (Output output : all) {
      try {
        if (working.contains(output)) {
          output.write(payload);
        }
      } catch (IOException e) {
        if (working.size() == 1) {
          throw e;
        }
        working.remove(output);
        LOG.error("{}; the other outputs carry on", e.getMessage());
      }
    }
  }

  @Override
  public boolean seesAllPlayers() {
    boolean sees = true;
    for (Output output : working) {
      sees &= output.seesAllPlayers();
    }
    return sees;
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
    for (Output output : all) {
      if (working.contains(output)) {
        output.observe(event);
      }
    }
  }

  @Override
  public void expectEnd() {
    all.forEach(Output::expectEnd);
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
