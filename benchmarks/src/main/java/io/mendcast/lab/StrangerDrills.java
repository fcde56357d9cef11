package io.mendcast.lab;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** Drills with junk, recordings and keys. Each returns what it has seen. */
final class StrangerDrills {
  /** Over ten times the datagrams of the demo clip with its repair. */
  private static final int JUNK_PER_SECOND = 2500;

  private static final int LEAST_JUNK_RATIO = 10;

  private StrangerDrills() {}

  static String junk(Site site) throws IOException, InterruptedException {
    return underJunk(site, List.of());
  }

  static String junkSealed(Site site) throws IOException, InterruptedException {
    return underJunk(site, List.of(site.keygen("group.key")));
  }

  static String replay(Site site) throws IOException, InterruptedException {
    String key = site.keygen("group.key");
    Node junk = Junk.start(site, JUNK_PER_SECOND, true);
    Node earlier = site.send(site.source, site.half(0), Site.GROUP, "--loop", key);
    junk.awaitSaid("recorded", 1);
    earlier.signal("KILL");

    Tape live = site.half(1);
    site.send(site.source, live, Site.GROUP, "--loop", key);
    // Within 2 s, a recording's time passes for the present.
    Thread.sleep(3000);
    Node receiver = site.receive(site.sink, Site.GROUP, key);
    live.awaitWhole(receiver);
    live.requireNothingForeign(receiver);
    receiver.requireSaid("older than the live sender's", 1);
    return "a receiver that started under a replay put out only the live stream";
  }

  static String keys(Site site) throws IOException, InterruptedException {
    String key = site.keygen("group.key");
    String relay = Site.IPV4_PREFIX + "3:" + Site.PORT;
    Node proxy = site.proxy("--listen=" + relay, "--upstream=" + Site.REPORTS, key);
    Node receiver = site.receive(site.sink, Site.GROUP, "--feedback=" + relay, key);
    Node wrong = site.receive(site.sink, Site.GROUP, site.keygen("other.key"));
    Node keyless = site.receive(site.sink, Site.GROUP);
    Node sender =
        site.send(site.source, site.tape, Site.GROUP, "--loop", "--listen=" + Site.REPORTS, key);
    proxy.awaitSaid("reporting to", 1);
    for (int step = 1; step <= 3; step++) {
      site.keygen("group.key", "--rotate");
      for (Node node : List.of(sender, proxy, receiver)) {
        node.awaitSaid("has changed", step);
      }
    }
    site.tape.awaitWhole(receiver);
    site.tape.awaitWhole(receiver);
    receiver.require(site.tape.isLoopedBy(receiver), "left a gap");
    proxy.requireSaid("ignoring", 0);
    wrong.requireSaid("sealed with another key", 1);
    keyless.requireSaid("give --key-file", 1);
    for (Node stranger : List.of(wrong, keyless)) {
      stranger.require(stranger.outputBytes() == 0, "put something out");
    }
    return "byte-identical through a rotation; a wrong key and none: one warning, no output";
  }

  private static String underJunk(Site site, List<String> key)
      throws IOException, InterruptedException {
    Junk.start(site, JUNK_PER_SECOND, !key.isEmpty());
    Node receiver = site.receive(site.sink, Site.GROUP, key.toArray(String[]::new));
    List<String> options = new ArrayList<>(key);
    options.add("--listen=" + Site.REPORTS);
    Node sender = site.send(site.source, site.tape, Site.GROUP, options.toArray(String[]::new));
    // Over the first latency, since the sender is all but silent in its last.
    long junkBefore = site.lan.counted("grouped").packets();
    long streamBefore = site.lan.counted("source").packets();
    receiver.await(() -> receiver.outputBytes() > 0, "put nothing out");
    double ratio =
        (double) (site.lan.counted("grouped").packets() - junkBefore)
            / (site.lan.counted("source").packets() - streamBefore);
    sender.awaitSuccess();
    site.tape.requireCopiedBy(receiver);
    sender.require(ratio >= LEAST_JUNK_RATIO, "met only %.1f times its rate".formatted(ratio));
    return "byte-identical under %.0f times the stream's datagrams in junk, at each end"
        .formatted(ratio);
  }
}
