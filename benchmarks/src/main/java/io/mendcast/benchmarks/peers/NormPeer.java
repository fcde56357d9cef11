package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Toolchain;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * NORM, through {@code benchmarks/native/norm-relay.cc}. docs/measurements/peers.md explains the
 * settings.
 */
final class NormPeer implements Peer {
  private static final String RELAY = "norm-relay";
  private static final int HEADER_BYTES = 40;
  private static final int PARITY = 64;

  /** Below this, the parity that a block needs outweighs the time that it saves. */
  private static final int MIN_BLOCK = 12;

  /** A block and nearly as much parity must fit in a code of 255 segments. */
  private static final int MAX_ROOM_BLOCK = 128;

  @Override
  public String name() {
    return "norm";
  }

  @Override
  public String title() {
    return "NORM";
  }

  @Override
  public double coresEach() {
    return 0.015;
  }

  @Override
  public void prepare(Toolchain toolchain) throws IOException {
    toolchain.compile(RELAY, "g++ and libnorm-dev", "-lnorm");
  }

  @Override
  public String tuned(Case conditions, Feed feed) {
    if (conditions.inRoom()) {
      // Each round of repair waits for a beacon, so parity for the worst station goes unasked.
      int block = Math.min(feed.datagramsIn(conditions.latencyMillis() / 2), MAX_ROOM_BLOCK);
      return "block=%d proactive=%d kept=4 kbps=%d backoff=0 parity=%d"
              .formatted(block, block / 2, Math.round(10 * feed.bitsPerSecond() / 1000), block - 1)
          + " wait=1 grtt-ms=50 group-size=10 unicast=1 silent=0";
    }
    int inLatency = feed.datagramsIn(conditions.latencyMillis());
    int grttMillis = conditions.latencyMillis() < 1000 ? 2 : 5;
    String rest =
        " parity=%d wait=1 grtt-ms=%d group-size=10 unicast=0 silent=0"
            .formatted(PARITY, grttMillis);
    if (!conditions.capped()) {
      // The longest block that leaves time for its repair wastes least.
      int block = block(inLatency * 5 / 6);
      return "block=%d proactive=%d kept=4 kbps=%d backoff=4"
              .formatted(block, block / 20, Math.round(10 * feed.bitsPerSecond() / 1000))
          + rest;
    }
    // NORM counts UDP payload. At the link's own rate its backlog stays in its buffer, where it can
    // drop what is too old, and two short blocks keep that backlog within the latency.
    double payloadShare =
        (double) (Feed.DATAGRAM_BYTES + HEADER_BYTES) / (Feed.FRAME_BYTES + HEADER_BYTES);
    long kbps = Math.round(feed.bitsPerSecond() * conditions.linkShare() * payloadShare / 1000);
    int block = block(inLatency / (conditions.roomForRepair(HEADER_BYTES) < 0.1 ? 4 : 2));
    return "block=%d proactive=0 kept=2 kbps=%d backoff=2".formatted(block, kbps) + rest;
  }

  private static int block(int wanted) {
    return Math.max(MIN_BLOCK, Math.min(wanted, 255 - PARITY));
  }

  @Override
  public Commands commands(Case conditions, Map<String, String> settings, Toolchain toolchain) {
    return new Commands(
        command(toolchain, "send", FEED_PORT, settings),
        command(toolchain, "receive", OUTPUT_PORT, settings));
  }

  private static List<String> command(
      Toolchain toolchain, String role, int port, Map<String, String> settings) {
    List<String> command = new ArrayList<>(List.of(toolchain.program(RELAY), role));
    command.addAll(List.of(Lan.GROUP, "" + GROUP_PORT, Lan.INTERFACE, "" + port));
    settings.forEach((key, value) -> command.add(key + "=" + value));
    return command;
  }
}
