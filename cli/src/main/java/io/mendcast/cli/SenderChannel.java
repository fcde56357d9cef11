package io.mendcast.cli;

import com.google.common.io.Closer;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import io.mendcast.transport.Network;
import io.mendcast.transport.SenderDriver;
import io.mendcast.transport.UdpSocket;
import java.io.IOException;
import java.security.SecureRandom;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running sender. */
@SuppressWarnings("NullAway.Init") // The engine is asked only once it runs.
final class SenderChannel extends Channel {
  private static final Logger LOG = LoggerFactory.getLogger(SenderChannel.class);

  private final SendCommand settings;
  private Sender sender;

  SenderChannel(String name, SendCommand settings) {
    super(name);
    this.settings = settings;
  }

  @Override
  void run(Network network, Closer closer) throws IOException, InterruptedException {
    GroupOptions link = settings.link;
    Interfaces.Choice via = link.via();
    settings.statsFile.check(settings.inputs.endpoint());
    Input input = settings.inputs.open(network, link);
    closer.register(input::close);
    UdpSocket socket = link.bindSender(network, settings.listen);
    WarmUp.await();
    sender = new Sender(settings.engine(), link.wire(closer), new SecureRandom().nextLong());
    SenderDriver driver = SenderDriver.start(sender, socket);
    closer.register(driver::close);
    input.feed(driver);
    ready(driver, driver::endInput);
    LOG.info(
        "ready: sending {} to {} on {}; reports come to port {}",
        input.name(),
        Network.format(link.group()),
        via,
        socket.localAddress().getPort());
    SilenceWatch.await(
        driver, input::progress, input.name(), "check that its source runs and sends there");
    // Ctrl-C reaches the program that feeds the input too.
    if (!isStopping()) {
      input.throwIfFailed();
    }
  }

  @Override
  void reconfigure(ChannelCommand newer) {
    SenderSettings engine = ((SendCommand) newer).engine();
    tell(() -> sender.reconfigure(engine));
  }

  @Override
  Optional<SenderStats> stats() {
    return ask(() -> sender.stats());
  }

  @Override
  Optional<SenderView> view() {
    return ask(() -> sender.view(Network.nowNanos()));
  }

  @Override
  void report() throws IOException {
    SenderStats stats = stats().orElse(null);
    if (stats == null) {
      return;
    }
    LOG.info(
        "sent {} packets ({} bytes) and {} of repair ({}%); heard {} reports",
        stats.sourcePackets(),
        stats.sourceBytes(),
        stats.repairPackets(),
        Math.round(stats.repairOverhead() * 1000) / 10.0,
        stats.feedbackPackets());
    settings.statsFile.write(stats, linkStats());
  }
}
