package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.benchmarks.lab.Toolchain;
import io.mendcast.sender.settings.SenderSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Mendcast in the comparison. Each setting is an option of {@code send}. */
record MendcastPeer(String name, String title) implements Peer {
  static final MendcastPeer PLAIN = new MendcastPeer("mendcast", "Mendcast");
  static final MendcastPeer COMPACT = new MendcastPeer("mendcast-compact", "Mendcast, compact");

  /** Has to find the rate of a capped link by itself. */
  static final MendcastPeer UNTOLD = new MendcastPeer("mendcast-untold", "Mendcast, not told");

  static final MendcastPeer DROPPING = new MendcastPeer("mendcast-drop", "Mendcast, dropping");

  @Override
  public double coresEach() {
    return 0.08;
  }

  @Override
  public void prepare(Toolchain toolchain) throws IOException {
    Shell.build(toolchain.launcher());
  }

  @Override
  public String tuned(Case conditions, Feed feed) {
    List<String> words = new ArrayList<>();
    if (conditions.capped() && !equals(UNTOLD)) {
      long kilobits = (long) (feed.bitsPerSecond() * conditions.linkShare() / 1000);
      words.add("link-rate=" + kilobits + "kbit/s");
    }
    if (equals(COMPACT)) {
      words.add("compact=true");
    }
    if (equals(DROPPING)) {
      words.add("drop-frames=true");
    }
    return String.join(" ", words);
  }

  @Override
  public Commands commands(Case conditions, Map<String, String> settings, Toolchain toolchain) {
    List<String> sender = command(toolchain, "send", "--input=udp://127.0.0.1:" + FEED_PORT);
    // To state a default would turn the sender's own choice off.
    if (conditions.latencyMillis() != SenderSettings.DEFAULT_LATENCY.toMillis()) {
      sender.add("--latency=" + conditions.latencyMillis() + "ms");
    }
    settings.forEach((key, value) -> sender.add("--" + key + "=" + value));
    return new Commands(
        sender, command(toolchain, "receive", "--output=udp://127.0.0.1:" + OUTPUT_PORT));
  }

  private static List<String> command(Toolchain toolchain, String role, String stream) {
    String group = "--group=" + Lan.GROUP + ":" + GROUP_PORT;
    return new ArrayList<>(
        List.of(
            toolchain.launcher().toString(), role, stream, group, "--interface=" + Lan.INTERFACE));
  }
}
