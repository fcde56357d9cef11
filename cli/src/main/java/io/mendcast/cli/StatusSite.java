package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Suppliers;
import com.google.common.io.Resources;
import io.mendcast.sender.view.SenderView;
import io.mendcast.transport.Network;
import io.mendcast.transport.Site.Document;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What {@code --status} serves. The page and the metrics are both made from the JSON. */
final class StatusSite {
  private static final int OK = 200;
  private static final int UNAVAILABLE = 503;

  /** Readings stop coming when an engine's thread is stuck. */
  private static final long STALE_NANOS = 10_000_000_000L;

  private final Supplier<Status.Readings> readings;

  /** Made at the first request, since it is slow to load. */
  private final Supplier<ObjectMapper> mapper =
      Suppliers.memoize(
          () -> new ObjectMapper().setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE));

  StatusSite(Supplier<Status.Readings> readings) {
    this.readings = readings;
  }

  Map<String, Supplier<Document>> documents() throws IOException {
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
    String text = Resources.toString(Resources.getResource(StatusSite.class, name), UTF_8);
    return () -> new Document(OK, type + "; charset=utf-8", text);
  }

  private Document health() {
    Status.Readings last = readings.get();
    List<String> faults =
        isStale(last)
            ? List.of("a channel does not answer")
            : last.channels().stream()
                .filter(each -> each.state() != Channel.State.RUNNING)
                .filter(each -> each.state() != Channel.State.ENDED)
                .map(each -> (each.name() + " " + Values.spelling(each.state())).strip())
                .toList();
    return new Document(
        faults.isEmpty() ? OK : UNAVAILABLE,
        "text/plain; charset=utf-8",
        (faults.isEmpty() ? "ok" : String.join("\n", faults)) + "\n");
  }

  private static boolean isStale(Status.Readings last) {
    return Network.nowNanos() - last.nanos() > STALE_NANOS;
  }

  private ObjectNode json() {
    Status.Readings last = readings.get();
    ObjectNode root = mapper.get().createObjectNode();
    root.put("version", new Main.Version().getVersion()[0]).put("stale", isStale(last));
    ArrayNode channels = root.putArray("channels");
    last.channels().forEach(reading -> fill(channels.addObject(), reading));
    return root;
  }

  private void fill(ObjectNode channel, Reading reading) {
    channel
        .put("name", reading.name())
        .put("role", reading.role())
        .put("state", Values.spelling(reading.state()))
        .putObject("verdict")
        .put("level", Values.spelling(reading.verdict().level()))
        .put("text", reading.verdict().text())
        .put("needed_budget", reading.verdict().neededBudget());
    channel.set("recent", mapper.get().valueToTree(reading.recent()));
    ObjectNode totals = channel.putObject("totals");
    for (Record part : new Record[] {reading.totals(), reading.outputs()}) {
      if (part != null) {
        totals.setAll(mapper.get().<ObjectNode>valueToTree(part));
      }
    }
    SenderView view = reading.view();
    if (view != null) {
      channel
          .put("group", Network.format(view.settings().group()))
          .put("scheme", Values.spelling(view.settings().scheme()))
          .put("latency_seconds", view.settings().latency().toNanos() / 1e9);
      fill(channel.putArray("worst_receivers"), view.receivers());
      fill(channel.putArray("worst_proxies"), view.proxies());
      channel.set("windows", mapper.get().valueToTree(view.windows()));
    }
  }

  private static void fill(ArrayNode list, List<SenderView.Peer> peers) {
    for (SenderView.Peer peer : peers) {
      list.addObject()
          .put("id", "%016x".formatted(peer.id()))
          .put("address", peer.address() == null ? null : Network.format(peer.address()))
          .put("proxied", peer.proxied())
          .put("receivers", peer.receivers())
          .put("loss_before_repair", peer.loss())
          .put("loss_after_repair", peer.residualLoss());
    }
  }
}
