package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.benchmarks.lab.Toolchain;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Mendcast in the comparison. Each setting is an option of {@code send}. */
record MendcastPeer(boolean compact) implements Peer {
  static final String NAME = "mendcast";

  @Override
  public String name() {
    return compact ? NAME + "-compact" : NAME;
  }

  @Override
  public String title() {
    return compact ? "Mendcast, compact" : "Mendcast";
  }

  @Override
  public double coresEach() {
    return 0.08;
  }

  @Override
  public void prepare(Toolchain toolchain) throws IOException {
    Shell.builtLauncher(toolchain.checkout());
  }

  @Override
  public String tuned(Case conditions, Feed feed) {
    List<String> words = new ArrayList<>();
    if (conditions.capped()) {
      long kilobits = (long) (feed.bitsPerSecond() * conditions.linkShare() / 1000);
      words.add("link-rate=" + kilobits + "kbit/s");
    } else if (conditions.bursty()) {
      words.add("repair-budget=50%");
    }
    if (compact) {
      words.add("compact=true");
    }
    return String.join(" ", words);
  }

  @Override
  public Commands commands(Case conditions, Map<String, String> settings, Toolchain toolchain) {
    List<String> sender = command(toolchain, "send", "--input=udp://127.0.0.1:" + FEED_PORT);
    sender.add("--latency=" + conditions.latencyMillis() + "ms");
    settings.forEach((key, value) -> sender.add("--" + key + "=" + value));
    return new Commands(
        sender, command(toolchain, "receive", "--output=udp://127.0.0.1:" + OUTPUT_PORT));
  }

  private static List<String> command(Toolchain toolchain, String role, String stream) {
    String group = "--group=" + Lan.GROUP + ":" + GROUP_PORT;
    return new ArrayList<>(
        List.of(launcher(toolchain), role, stream, group, "--interface=" + Lan.INTERFACE));
  }

  private static String launcher(Toolchain toolchain) {
    return toolchain.checkout().resolve("mendcast").toString();
  }
}
