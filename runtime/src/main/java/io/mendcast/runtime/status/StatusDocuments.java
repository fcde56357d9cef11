package io.mendcast.runtime.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.io.Resources;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.diagnosis.Diagnosis;
import io.mendcast.runtime.diagnosis.Finding;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.diagnosis.Reading;
import io.mendcast.runtime.diagnosis.Summary;
import io.mendcast.sender.path.PathView;
import io.mendcast.sender.view.SenderView;
import io.mendcast.text.Spelling;
import io.mendcast.transport.http.Reply.Document;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What {@code --status} serves. The page and the metrics are both made from the JSON. */
final class StatusDocuments {
  private static final int OK = 200;
  private static final int UNAVAILABLE = 503;

  /** Snapshots stop coming when an engine's thread is stuck. */
  private static final long STALE_NANOS = 10_000_000_000L;

  private static final Set<ChannelRunner.State> UNHEALTHY =
      Set.of(ChannelRunner.State.STARTING, ChannelRunner.State.FAILED);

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
        "/redraw.js",
        file("redraw.js", "text/javascript"),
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
                .filter(each -> UNHEALTHY.contains(each.state()))
                .map(
                    each -> (each.name() + " " + Spelling.of(each.state())).strip() + awaited(each))
                .toList();
    return new Document(
        faults.isEmpty() ? OK : UNAVAILABLE,
        "text/plain; charset=utf-8",
        (faults.isEmpty() ? "ok" : String.join("\n", faults)) + "\n");
  }

  private static String awaited(ChannelStatus status) {
    return status.state() == ChannelRunner.State.STARTING && status.diagnosis().level().isProblem()
        ? ". " + status.diagnosis().text()
        : "";
  }

  private static boolean isStale(StatusMonitor.Snapshot last) {
    return SystemClock.nowNanos() - last.nanos() > STALE_NANOS;
  }

  private ObjectNode json() {
    StatusMonitor.Snapshot last = snapshot.get();
    ObjectNode root = StatusJson.MAPPER.createObjectNode();
    boolean stale = isStale(last);
    List<ChannelStatus> statuses =
        stale ? last.channels().stream().map(ChannelStatus::outdated).toList() : last.channels();
    Summary summary = Summary.of(statuses);
    root.put("version", version)
        .put("stale", stale)
        .putObject("summary")
        .put("level", Spelling.of(summary.level()))
        .put("text", summary.text());
    ArrayNode channels = root.putArray("channels");
    statuses.forEach(status -> fill(channels.addObject(), status));
    return root;
  }

  private static void fill(ObjectNode channel, ChannelStatus status) {
    channel
        .put("name", status.name())
        .put("role", status.role())
        .put("state", Spelling.of(status.state()))
        .put("retry_seconds", status.retryIn() == null ? null : status.retryIn().toSeconds());
    fill(channel.putObject("verdict"), status.diagnosis());
    Reading reading = status.reading();
    channel.put("silent_seconds", reading == null ? null : reading.silentSeconds());
    ArrayNode log = channel.putArray("log");
    for (Journal.Line line : status.log()) {
      log.addObject()
          .put("time", line.time().truncatedTo(ChronoUnit.MILLIS).toString())
          .put("level", line.error() ? "error" : "warning")
          .put("text", line.text());
    }
    channel.set("recent", StatusJson.MAPPER.valueToTree(status.recent()));
    ChannelTotals totals = status.totals();
    channel.set(
        "totals", totals == null ? StatusJson.MAPPER.createObjectNode() : StatusJson.of(totals));
    if (totals != null && !totals.paths().isEmpty()) {
      channel.set("paths", StatusJson.paths(totals));
    }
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
      fill(channel.putArray("gone_receivers"), view.gone());
      channel.set("windows", StatusJson.MAPPER.valueToTree(view.windows()));
    }
  }

  private static void fill(ObjectNode verdict, Diagnosis diagnosis) {
    ArrayNode findings =
        verdict
            .put("level", Spelling.of(diagnosis.level()))
            .put("text", diagnosis.text())
            .put("needed_budget", diagnosis.neededBudget())
            .putArray("findings");
    for (Finding finding : diagnosis.findings()) {
      findings
          .addObject()
          .put("cause", Spelling.of(finding.cause()))
          .put("level", Spelling.of(finding.level()))
          .put("label", finding.cause().label())
          .put("text", finding.text());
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
          .put("name", peer.name())
          .put("address", peer.address() == null ? null : Addresses.format(peer.address()))
          .put("proxied", peer.proxied())
          .put("silent_seconds", peer.silence().toSeconds())
          .put("receivers", peer.receivers())
          .put("loss_before_repair", peer.loss())
          .put("loss_after_repair", peer.residualLoss());
    }
  }
}
