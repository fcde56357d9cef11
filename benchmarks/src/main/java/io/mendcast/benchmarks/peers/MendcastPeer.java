package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Mendcast in the comparison. Each setting is an option of {@code send}. */
final class MendcastPeer implements Peer {
  static final String NAME = "mendcast";

  /** What Mendcast adds to each source datagram: its header, and its share of the polls. */
  private static final int HEADER_BYTES = 30;

  /** At a short latency, polls are more frequent and the link's queue must stay empty. */
  private static final int SHORT_LATENCY_HEADER_BYTES = 66;

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public String title() {
    return "Mendcast";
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
    if (!conditions.capped()) {
      return conditions.bursty() ? "repair-budget=50%" : "";
    }
    int headerBytes = conditions.latencyMillis() < 1000 ? SHORT_LATENCY_HEADER_BYTES : HEADER_BYTES;
    return String.format(
        Locale.ROOT,
        "repair-budget=%.1f%% drop-frames=true",
        100 * conditions.roomForRepair(headerBytes));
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
