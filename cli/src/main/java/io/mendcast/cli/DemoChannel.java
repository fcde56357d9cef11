package io.mendcast.cli;

import com.google.common.io.Closer;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.transport.Network;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;

/** One of the demo's cases, sent again and again so that the status page has something to show. */
@SuppressWarnings("NullAway.Init") // The engine is asked only once it runs.
final class DemoChannel extends Channel {
  private final byte[] clip;
  private final Function<InetSocketAddress, SenderSettings> settings;
  private final int receivers;
  private final double loss;
  private DemoRun run;

  DemoChannel(
      String name,
      byte[] clip,
      Function<InetSocketAddress, SenderSettings> settings,
      int receivers,
      double loss) {
    super(name);
    this.clip = clip;
    this.settings = settings;
    this.receivers = receivers;
    this.loss = loss;
  }

  @Override
  void run(Network network, Closer closer) throws IOException, InterruptedException {
    run = closer.register(new DemoRun(network, PacedInput.AtEnd.LOOP));
    WarmUp.await();
    run.start(clip, settings, receivers, loss);
    ready(run.driver(), run.driver()::stop);
    run.driver().await(Duration.ofNanos(Long.MAX_VALUE));
  }

  @Override
  Optional<SenderStats> stats() {
    return ask(() -> run.sender().stats());
  }

  @Override
  Optional<SenderView> view() {
    return ask(() -> run.sender().view(Network.nowNanos()));
  }

  @Override
  void report() {
    // The page was all there is to say.
  }
}
