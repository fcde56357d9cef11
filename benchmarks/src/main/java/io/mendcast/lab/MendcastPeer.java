package io.mendcast.lab;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Mendcast in the comparison. Each setting is an option of {@code send}. */
final class MendcastPeer implements Peer {
  static final String NAME = "mendcast";

  /** Those of a source datagram, with its share of polls. */
  private static final int HEADER_BYTES = 30;

  /** At a short latency, polls are more frequent and the link's queue must stay empty. */
  private static final int HURRIED_HEADER_BYTES = 66;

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
  public void prepare(Workshop workshop) throws IOException {
    Workshop.run(List.of(launcher(workshop), "--version"), "run ./mendcast --version to see why");
  }

  @Override
  public String tuned(Case conditions, Feed feed) {
    if (!conditions.capped()) {
      return conditions.bursty() ? "repair-budget=50%" : "";
    }
    int headerBytes = conditions.latencyMillis() < 1000 ? HURRIED_HEADER_BYTES : HEADER_BYTES;
    return String.format(
        Locale.ROOT,
        "repair-budget=%.1f%% drop-frames=true",
        100 * conditions.roomForRepair(headerBytes));
  }

  @Override
  public Commands commands(Case conditions, Map<String, String> settings, Workshop workshop) {
    List<String> sender = command(workshop, "send", "--input=udp://127.0.0.1:" + FEED_PORT);
    sender.add("--latency=" + conditions.latencyMillis() + "ms");
    settings.forEach((key, value) -> sender.add("--" + key + "=" + value));
    return new Commands(
        sender, command(workshop, "receive", "--output=udp://127.0.0.1:" + TAP_PORT));
  }

  private static List<String> command(Workshop workshop, String role, String stream) {
    String group = "--group=" + Lan.GROUP + ":" + GROUP_PORT;
    return new ArrayList<>(
        List.of(launcher(workshop), role, stream, group, "--interface=" + Lan.INTERFACE));
  }

  private static String launcher(Workshop workshop) {
    return workshop.checkout().resolve("mendcast").toString();
  }
}
