package io.mendcast.simulator;

import io.mendcast.codec.ts.TsFramer;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.proxy.Proxy;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderStats;
import io.mendcast.sender.view.SenderView;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;

/** Runs a sender and its receivers on a virtual clock. A seed gives the same result every time. */
public final class Simulation {
  private static final int PROGRESS_STEPS = 100;
  private static final int IP_AND_UDP_BYTES = 28;

  private final Scenario scenario;
  private final VirtualNetwork network = new VirtualNetwork();
  private final PacketRecorder recorder;
  private final Sender sender;
  private final VirtualHost senderHost;
  private final List<PlayedPackets> played = new ArrayList<>();

  private Simulation(Scenario scenario, long seed) {
    this.scenario = scenario;
    SplittableRandom random = new SplittableRandom(seed);
    NetworkConditions paths = scenario.network();
    recorder = new PacketRecorder(scenario.clip(), scenario.payloads());
    sender = new Sender(scenario.sender(), Wire.plain(), random.nextLong());
    sender.tapPackets(payload -> recorder.add(payload, scenario.sender().compact()));
    senderHost = network.add("sender", sender, feedbackLink(random), packet -> {});
    network.narrow(senderHost, paths.bottleneck());
    Wire wire = new SharedWire(scenario.payloads());
    List<InetSocketAddress> proxies = addProxies(scenario.receivers(), 1, random);
    for (int i = 0; i < scenario.receivers(); i++) {
      PlayedPackets output = new PlayedPackets();
      played.add(output);
      Receiver receiver =
          new Receiver(
              new ReceiverSettings(
                  proxies.isEmpty() ? List.of() : List.of(proxies.get(i / scenario.fanout()))),
              wire,
              random.nextLong(),
              0);
      VirtualHost host = network.add("receiver-" + i, receiver, feedbackLink(random), output::add);
      network.join(host, VirtualLink.of(paths, paths.loss().channel(i, seed), random.split()));
    }
  }

  /** Runs a scenario to its end, telling {@code progress} the share done as it goes. */
  public static Result run(Scenario scenario, long seed, DoubleConsumer progress) {
    Simulation simulation = new Simulation(scenario, seed);
    simulation.play(progress);
    return simulation.result();
  }

  /** Runs a scenario to its end, and looks at the sender as it goes. */
  static Result watch(Scenario scenario, long seed, Consumer<SenderView> viewer) {
    Simulation simulation = new Simulation(scenario, seed);
    VirtualClock clock = simulation.network.clock();
    simulation.play(share -> viewer.accept(simulation.sender.view(clock.nowNanos())));
    return simulation.result();
  }

  /**
   * Returns about the best that any scheme could do with the scenario's budget: see {@link Bound}.
   * The scenario's scheme is ignored.
   */
  public static Result bound(Scenario scenario, long seed, DoubleConsumer progress) {
    SenderSettings settings = scenario.sender();
    SenderSettings withoutRepair =
        SenderSettings.builder(settings.group())
            .latency(settings.latency())
            .maxDatagramBytes(settings.maxDatagramBytes())
            .compact(settings.compact())
            .scheme(Scheme.NONE)
            .feedback(false)
            .build();
    Simulation simulation =
        new Simulation(
            new Scenario(
                scenario.clip(), withoutRepair, scenario.receivers(), scenario.network(), 0, false),
            seed);
    simulation.play(progress);
    Bound bound =
        new Bound(
            scenario.clip(),
            simulation.recorder,
            settings.repairBudget(),
            simulation.sender.stats());
    simulation.played.forEach(each -> bound.mend(each.numbers()));
    Result bare = simulation.result();
    double extraBytes = (1 + bare.extraBytes()) * (1 + bound.extraPackets()) - 1;
    return new Result(bare.pictures(), bound.overhead(), 0, bound.extraPackets(), extraBytes, 0);
  }

  /** Adds the proxies for so many children, and the levels above them. Returns their addresses. */
  private List<InetSocketAddress> addProxies(int children, int level, SplittableRandom random) {
    int fanout = scenario.fanout();
    if (fanout == 0 || (level > 1 && children <= fanout)) {
      return List.of();
    }
    int count = (children + fanout - 1) / fanout;
    List<InetSocketAddress> above = addProxies(count, level + 1, random);
    List<InetSocketAddress> addresses = new ArrayList<>();
    Wire wire = Wire.plain();
    for (int i = 0; i < count; i++) {
      List<InetSocketAddress> upstream =
          List.of(above.isEmpty() ? senderHost.address() : above.get(i / fanout));
      VirtualHost host =
          network.add(
              "proxy-" + level + "-" + i,
              new Proxy(() -> upstream, wire, random.nextLong()),
              feedbackLink(random),
              packet -> {});
      host.drain();
      addresses.add(host.address());
    }
    return addresses;
  }

  private VirtualLink feedbackLink(SplittableRandom random) {
    NetworkConditions paths = scenario.network();
    return VirtualLink.of(
        paths,
        LossModel.independent(paths.feedbackLoss()).channel(random.nextLong()),
        random.split());
  }

  private void play(DoubleConsumer progress) {
    Clip clip = scenario.clip();
    VirtualClock clock = network.clock();
    for (int packet = 0; packet < clip.tsPackets(); packet++) {
      clock.runUntil(clip.timeNanos(packet));
      sender.handleInput(
          clip.bytes(), packet * TsFramer.PACKET_BYTES, TsFramer.PACKET_BYTES, clock.nowNanos());
      senderHost.drain();
      if (packet % (clip.tsPackets() / PROGRESS_STEPS + 1) == 0) {
        progress.accept((double) packet / clip.tsPackets());
      }
    }
    sender.handleEndOfInput(clock.nowNanos());
    senderHost.drain();
    NetworkConditions paths = scenario.network();
    clock.runUntil(
        clock.nowNanos()
            + scenario
                .sender()
                .latency()
                .plus(paths.delay())
                .plus(paths.jitter())
                .plusSeconds(2)
                .toNanos());
    progress.accept(1);
  }

  private Result result() {
    SenderStats stats = sender.stats();
    double extra =
        (double) network.datagramsSent() / (double) Math.max(1, stats.sourcePackets()) - 1;
    double plainBytes =
        scenario.clip().tsPackets() * (TsFramer.PACKET_BYTES + IP_AND_UDP_BYTES / 7.0);
    long bytes = network.bytesSent() + network.datagramsSent() * IP_AND_UDP_BYTES;
    double seconds = (double) Math.max(1, scenario.clip().durationNanos()) / 1e9;
    return new Result(
        played.stream().map(recorder::picture).toList(),
        stats.repairOverhead(),
        stats.unicastOverhead(),
        extra,
        (double) bytes / Math.max(1, plainBytes) - 1,
        (double) stats.feedbackPackets() / seconds);
  }
}
