package io.mendcast.runtime.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.Resources;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.view.SenderView;
import io.mendcast.text.Spelling;
import io.mendcast.transport.http.Reply.Document;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What {@code --status} serves. The page and the metrics are both made from the JSON. */
final class StatusDocuments {
  private static final int OK = 200;
  private static final int UNAVAILABLE = 503;

  /** Snapshots stop coming when an engine's thread is stuck. */
  private static final long STALE_NANOS = 10_000_000_000L;

  private final Supplier<StatusMonitor.Snapshot> snapshot;
  private final String version;

  StatusDocuments(Supplier<StatusMonitor.Snapshot> snapshot, String version) {
    this.snapshot = snapshot;
    this.version = version;
  }

  Map<String, Supplier<Document>> byPath() throws IOException {
    return Map.of(
        "/",
        file("status.html", "text/html"),
        "/status.css",
        file("status.css", "text/css"),
        "/status.js",
        file("status.js", "text/javascript"),
        "/status.json",
        () -> new Document(OK, "application/json", json() + "\n"),
        "/metrics",
        () -> new Document(OK, Metrics.TYPE, Metrics.text(json().path("channels"))),
        "/health",
        this::health);
  }

  private static Supplier<Document> file(String name, String type) throws IOException {
    String text = Resources.toString(Resources.getResource(StatusDocuments.class, name), UTF_8);
    return () -> new Document(OK, type + "; charset=utf-8", text);
  }

  private Document health() {
    StatusMonitor.Snapshot last = snapshot.get();
    List<String> faults =
        isStale(last)
            ? List.of("a channel does not answer")
            : last.channels().stream()
                .filter(each -> each.state() != ChannelRunner.State.RUNNING)
                .filter(each -> each.state() != ChannelRunner.State.ENDED)
                .map(
                    each -> (each.name() + " " + Spelling.of(each.state())).strip() + awaited(each))
                .toList();
    return new Document(
        faults.isEmpty() ? OK : UNAVAILABLE,
        "text/plain; charset=utf-8",
        (faults.isEmpty() ? "ok" : String.join("\n", faults)) + "\n");
  }

  private static String awaited(ChannelStatus status) {
    String text = status.verdict().text();
    return text.startsWith(StatusSampler.AWAITING) ? ". " + text : "";
  }

  private static boolean isStale(StatusMonitor.Snapshot last) {
    return SystemClock.nowNanos() - last.nanos() > STALE_NANOS;
  }

  private ObjectNode json() {
    StatusMonitor.Snapshot last = snapshot.get();
    ObjectNode root = StatusJson.MAPPER.createObjectNode();
    root.put("version", version).put("stale", isStale(last));
    ArrayNode channels = root.putArray("channels");
    last.channels().forEach(status -> fill(channels.addObject(), status));
    return root;
  }

  private void fill(ObjectNode channel, ChannelStatus status) {
    channel
        .put("name", status.name())
        .put("role", status.role())
        .put("state", Spelling.of(status.state()))
        .putObject("verdict")
        .put("level", Spelling.of(status.verdict().level()))
        .put("text", status.verdict().text())
        .put("needed_budget", status.verdict().neededBudget());
    channel.set("recent", StatusJson.MAPPER.valueToTree(status.recent()));
    ChannelTotals totals = status.totals();
    channel.set(
        "totals", totals == null ? StatusJson.MAPPER.createObjectNode() : StatusJson.of(totals));
    if (totals != null && totals.encoding() != null) {
      channel.set("encoder", EncoderJson.of(totals.encoding()));
    }
    SenderView view = status.view();
    if (view != null) {
      channel
          .put("group", Addresses.format(view.settings().group()))
          .put("scheme", Spelling.of(view.settings().scheme()))
          .put("latency_seconds", view.path().latencyNanos() / 1e9);
      fill(channel.putObject("path"), view.path());
      fill(channel.putArray("worst_receivers"), view.receivers());
      fill(channel.putArray("worst_proxies"), view.proxies());
      channel.set("windows", StatusJson.MAPPER.valueToTree(view.windows()));
    }
  }

  private static void fill(ObjectNode fields, PathView path) {
    fields
        .put("multicasting", path.multicasting())
        .put("multicast_bits_per_second", ifKnown(path.multicastRate()))
        .put("multicast_hold_seconds", (double) path.holdNanos() / 1e9)
        .put("link_bits_per_second", ifKnown(path.linkRate()))
        .put("unicast_viewers", path.copies())
        .put("refused_viewers", path.refused());
  }

  private static @Nullable Long ifKnown(double rate) {
    return Double.isFinite(rate) ? Math.round(rate) : null;
  }

  private static void fill(ArrayNode list, List<SenderView.Peer> peers) {
    for (SenderView.Peer peer : peers) {
      list.addObject()
          .put("id", "%016x".formatted(peer.id()))
          .put("address", peer.address() == null ? null : Addresses.format(peer.address()))
          .put("proxied", peer.proxied())
          .put("receivers", peer.receivers())
          .put("loss_before_repair", peer.loss())
          .put("loss_after_repair", peer.residualLoss());
    }
  }
}
