package io.mendcast.runtime.status;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.BooleanNode;
import com.fasterxml.jackson.databind.node.IntNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.collect.Streams;
import io.mendcast.runtime.diagnosis.Level;
import io.mendcast.text.Spelling;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The status as Prometheus reads it. Series are bounded: the only labels that come from the network
 * are the names of {@code receive --all}, which has a limit.
 */
public final class Metrics {
  static final String TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

  private static final List<String> UP_STATES = List.of("running", "idle");

  private static final List<String> PROBLEM_LEVELS =
      Stream.of(Level.values()).filter(Level::isProblem).map(Spelling::of).toList();

  /** A metric, and how to find it in a channel's JSON. A channel without it has no sample. */
  public record Metric(
      String name, boolean counts, String help, Function<JsonNode, JsonNode> value) {}

  public static final List<Metric> ALL =
      List.of(
          new Metric(
              "up",
              false,
              "Whether the channel runs, or is ready to.",
              channel -> BooleanNode.valueOf(UP_STATES.contains(channel.path("state").asText()))),
          new Metric(
              "problems",
              false,
              "Kinds of problem that the channel has now.",
              channel -> IntNode.valueOf(problems(channel).size())),
          gauge("silent_seconds", "/silent_seconds", "How long no stream has come in."),
          gauge("frames_intact_ratio", "/recent/frames_intact", "Frames intact, estimated."),
          gauge("loss_before_repair_ratio", "/recent/loss_before_repair", "Packets lost lately."),
          gauge("loss_after_repair_ratio", "/recent/loss_after_repair", "Those left out."),
          gauge("repair_budget_ratio", "/recent/repair_budget", "The repair budget in effect."),
          gauge("needed_budget_ratio", "/verdict/needed_budget", "What would do, if it is short."),
          gauge("receivers", "/totals/receivers", "Receivers heard lately, at any depth."),
          gauge("receivers_gone", "/totals/receivers_gone", "Those gone without a goodbye."),
          gauge("old_receivers", "/totals/old_receivers", "Those too old for a compact stream."),
          gauge(
              "unicast_viewers",
              "/path/unicast_viewers",
              "Receivers that get the stream by unicast."),
          gauge("refused_viewers", "/path/refused_viewers", "Those for whom there is no room."),
          gauge("backup_on_air", "/totals/backup_on_air", "Whether the backup input is on air."),
          gauge("backup_down", "/totals/backup_down", "Whether the backup could not take over."),
          gauge("proxies", "/totals/proxies", "Proxies that report directly."),
          gauge("connected", "/totals/connected", "Whether a proxy reaches a sender."),
          gauge("http_clients", "/totals/http_clients", "Clients of the HTTP outputs."),
          gauge("outputs_failed", "/totals/outputs_failed", "Outputs that have failed for good."),
          gauge(
              "encoder_target_bits_per_second",
              "/encoder/target_bits_per_second",
              "The rate that the live encoder aims at."),
          total("encoded_bytes", "Bytes of MPEG-TS that the live encoder made."),
          total("frames_encoded", "Pictures encoded."),
          total("frames_dropped", "Pictures left out because the link was full."),
          total("frames_skipped", "Pictures left out because the host was too slow."),
          total("key_frames", "Key frames encoded."),
          total("recoveries", "Frames encoded so as to end damage at receivers."),
          total("source_packets", "Datagrams of the stream sent."),
          total("source_bytes", "Bytes of the stream's datagrams."),
          total("repair_packets", "Datagrams of parity sent."),
          total("repair_bytes", "Bytes of the parity's datagrams."),
          total("unicast_packets", "Packets resent or copied to single receivers."),
          total("unicast_bytes", "Bytes of those datagrams."),
          total("input_bytes_dropped", "Bytes of frames that were left out to pay for repair."),
          total("input_bytes_saved", "Bytes that compaction left out, for receivers to put back."),
          total("input_gaps", "Runs of RTP datagrams that did not reach the input in time."),
          total("input_datagrams_lost", "The datagrams in those gaps."),
          total("input_duplicates", "RTP datagrams that reached the input again."),
          total("input_datagrams_recovered", "RTP datagrams that came when they were asked for."),
          total("input_reordered", "RTP datagrams that were put back in order."),
          total("input_datagrams_ignored", "Datagrams of other sources, not MPEG-TS, or late."),
          total("input_source_changes", "Times that another source took over the input."),
          total("backup_takeovers", "Times that the backup input went on air."),
          total("feedback_packets", "Reports, summaries and requests taken by a sender."),
          total("packets_received", "Packets that arrived in time by themselves."),
          total("packets_recovered", "Packets that parity rebuilt, or that were resent, in time."),
          total("packets_left_out", "Packets missing from the output."),
          total("packets_played_early", "Packets played early because the buffer was full."),
          total("packets_over_limit", "Datagrams that a receiver had no room for."),
          total("packets_not_sent", "Packets that waited too long for a narrow link."),
          total("receivers_refused", "Reports that a sender had no room for."),
          total("answers_refused", "Reports that a proxy had no room for."),
          total("frames_concealed", "Frames that arrived in part, and were completed."),
          total("frames_replaced", "Frames that were lost whole, and got a stand-in."),
          total("frames_unconcealed", "Frames whose holes concealment left to the player."),
          total("bytes_played", "Bytes of the stream played."),
          total("output_packets_dropped", "Packets that outputs were too slow for."),
          total("http_clients_dropped", "HTTP clients that were too slow."),
          total("reports", "Reports taken by a proxy."),
          total("summaries_received", "Summaries taken by a proxy."),
          total("summaries_sent", "Summaries passed on by a proxy."),
          total("datagrams_dropped", "Datagrams that found the queue for the link full."),
          total("link_faults", "Times that the interface went down or changed its address."),
          total("datagrams_rejected", "Stray and damaged datagrams."));

  private Metrics() {}

  static String text(JsonNode channels) {
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    List<MetricSnapshot> metrics = new ArrayList<>(List.of(eachProblem(channels)));
    metrics.add(eachPath("up", "Whether a path delivers the stream.", Metrics::isUp, channels));
    metrics.add(
        eachPath(
            "loss_ratio", "Packets that a path alone loses.", path -> path.path("loss"), channels));
    ALL.forEach(metric -> metrics.add(sample(metric, channels)));
    try {
      PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(metrics));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return text.toString(UTF_8);
  }

  private static MetricSnapshot sample(Metric metric, JsonNode channels) {
    Map<Labels, Double> values = new LinkedHashMap<>();
    for (JsonNode channel : channels) {
      JsonNode value = metric.value.apply(channel);
      if (value.isNumber() || value.isBoolean()) {
        values.put(labels(channel), value.isNumber() ? value.asDouble() : value.asInt());
      }
    }
    String name = "mendcast_" + metric.name;
    if (metric.counts) {
      CounterSnapshot.Builder counter = CounterSnapshot.builder().name(name).help(metric.help);
      values.forEach(
          (labels, value) ->
              counter.dataPoint(
                  CounterDataPointSnapshot.builder().labels(labels).value(value).build()));
      return counter.build();
    }
    GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name(name).help(metric.help);
    values.forEach(
        (labels, value) ->
            gauge.dataPoint(GaugeDataPointSnapshot.builder().labels(labels).value(value).build()));
    return gauge.build();
  }

  private static MetricSnapshot eachProblem(JsonNode channels) {
    GaugeSnapshot.Builder gauge =
        GaugeSnapshot.builder().name("mendcast_problem").help("A problem that a channel has now.");
    for (JsonNode channel : channels) {
      for (String cause : problems(channel)) {
        Labels labels = labels(channel).add("cause", cause);
        gauge.dataPoint(GaugeDataPointSnapshot.builder().labels(labels).value(1).build());
      }
    }
    return gauge.build();
  }

  private static MetricSnapshot eachPath(
      String name, String help, Function<JsonNode, JsonNode> value, JsonNode channels) {
    GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name("mendcast_path_" + name).help(help);
    for (JsonNode channel : channels) {
      for (JsonNode path : channel.path("paths")) {
        JsonNode number = value.apply(path);
        if (number.isNumber()) {
          Labels labels = labels(channel).add("path", path.path("name").asText());
          gauge.dataPoint(
              GaugeDataPointSnapshot.builder().labels(labels).value(number.asDouble()).build());
        }
      }
    }
    return gauge.build();
  }

  private static JsonNode isUp(JsonNode path) {
    return switch (path.path("state").asText()) {
      case "working" -> IntNode.valueOf(1);
      case "dead" -> IntNode.valueOf(0);
      default -> MissingNode.getInstance();
    };
  }

  private static List<String> problems(JsonNode channel) {
    return Streams.stream(channel.at("/verdict/findings"))
        .filter(finding -> PROBLEM_LEVELS.contains(finding.path("level").asText()))
        .map(finding -> finding.path("cause").asText())
        .distinct()
        .toList();
  }

  private static Labels labels(JsonNode channel) {
    return Labels.of(
        "channel", channel.path("name").asText(), "role", channel.path("role").asText());
  }

  private static Metric gauge(String name, String place, String help) {
    return new Metric(name, false, help, channel -> channel.at(place));
  }

  private static Metric total(String name, String help) {
    return new Metric(name, true, help, channel -> channel.path("totals").path(name));
  }
}
