package io.mendcast.cli.config;

import io.mendcast.cli.options.ReceiveOptions;
import io.mendcast.cli.options.RoleOptions;
import io.mendcast.runtime.channel.Channel;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.diagnosis.Finding;
import io.mendcast.runtime.lineup.Member;
import io.mendcast.runtime.lineup.Plan;
import io.mendcast.runtime.watch.AllStreams;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.NotReadyException;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One channel with its settings, of which only the live ones change. It makes the channel anew for
 * each try. Any thread may call it.
 */
final class ConfiguredChannel implements Plan {
  private final ConfiguredChannels.Host host;
  private final boolean fromEdit;

  /** The options that the settings were checked with, until the first try takes them. */
  private final AtomicReference<@Nullable RoleOptions> unused;

  private volatile ChannelSettings settings;
  private volatile List<Finding> findings = List.of();
  private volatile @Nullable ChannelRunner runner;
  private volatile @Nullable AllStreams allStreams;
  private @Nullable RoleOptions inUse;
  private int position = 1;

  ConfiguredChannel(
      ChannelSettings settings,
      ChannelSettings.Parsed parsed,
      boolean fromEdit,
      ConfiguredChannels.Host host) {
    this.settings = settings;
    this.fromEdit = fromEdit;
    this.host = host;
    unused = new AtomicReference<>(parsed.whole() ? parsed.options() : null);
  }

  @Override
  public String name() {
    return settings.name();
  }

  @Override
  public Member make() {
    if (settings.servesAll()) {
      AllStreams made = new AllStreams(name(), this::allStreamsSetup, host.journal());
      allStreams = made;
      return made;
    }
    ChannelRunner made = new ChannelRunner(name(), settings.role().channelRole(), this::parts);
    runner = made;
    return Member.of(made);
  }

  /** A saved file never ends the process, so a channel that it has started is always retried. */
  @Override
  public Retry retry() {
    List<String> stated = settings.values(RoleOptions.Retry.KEY);
    if (!canStartAgain() || stated.contains("false")) {
      return Retry.NEVER;
    }
    return fromEdit || stated.contains("true") ? Retry.ALWAYS : Retry.WHILE_OTHERS_RUN;
  }

  @Override
  public List<Finding> findings() {
    return findings;
  }

  void setFindings(List<Finding> standing) {
    findings = List.copyOf(standing);
  }

  ChannelSettings settings() {
    return settings;
  }

  /** Standard output is closed with its channel, and so is the page that {@code share} reads. */
  boolean canStartAgain() {
    return !settings.role().equals(Role.SHARE) && !settings.values("output").contains("-");
  }

  boolean isOnAir() {
    ChannelRunner last = runner;
    return allStreams != null || (last != null && last.state() == ChannelRunner.State.RUNNING);
  }

  /** Fails for what would plainly keep it from starting, such as a missing file. */
  void checkHost() {
    RoleOptions options = unused.get();
    try {
      if (options != null && !settings.servesAll()) {
        ChannelRunner.Parts parts = options.channel(() -> {});
        parts.totalsSink().check();
        parts.channel().check();
      }
    } catch (IOException | Failure e) {
      throw Failure.usage(settings.label() + Failure.explain(e).orElseThrow());
    }
  }

  synchronized void setPosition(int place) {
    position = place;
    if (inUse != null) {
      inUse.setPosition(place);
    }
  }

  /** Takes settings that differ only in live ones. */
  void reconfigure(ChannelSettings newer) {
    settings = newer;
    unused.set(null);
    ChannelRunner last = runner;
    if (last != null) {
      last.withChannel(this::handNewestTo);
    }
    relistAll();
  }

  /** A channel that has waited for a name gets the newest settings, however many it missed. */
  private synchronized void handNewestTo(Channel channel) {
    settings.parseLive().options().reconfigure(channel);
  }

  private void relistAll() {
    AllStreams streams = allStreams;
    if (streams != null) {
      streams.relist(((ReceiveOptions) settings.parseLive().options()).listing());
    }
  }

  private RoleOptions options() throws NotReadyException {
    RoleOptions first = unused.getAndSet(null);
    return first != null ? first : settings.resolveChannel();
  }

  private AllStreams.Setup allStreamsSetup() throws NotReadyException {
    ReceiveOptions options = (ReceiveOptions) options();
    relistAll();
    return options.allStreams(host.awaitViewerWarmUp());
  }

  private ChannelRunner.Parts parts() throws IOException, InterruptedException {
    RoleOptions options = options();
    host.complete().accept(options);
    options.prepare();
    synchronized (this) {
      inUse = options;
      options.setPosition(position);
    }
    return options.channel(host.awaitWarmUp());
  }
}
