package io.mendcast.runtime.status;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.primitives.Bytes;
import io.mendcast.runtime.diagnosis.ChannelStatus;
import io.mendcast.runtime.diagnosis.Diagnosis;
import io.mendcast.runtime.diagnosis.Level;
import io.mendcast.runtime.diagnosis.Staged;
import io.mendcast.sender.path.PathView;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What the status says of the path that a stream of 2 Mbit/s takes. */
class PathStatusTest {
  private static final double UNKNOWN = Double.POSITIVE_INFINITY;
  private static final long MS = 1_000_000;

  private static final PathView WIRE = multicast(UNKNOWN, 0, UNKNOWN, 1000);

  private final Staged sender = Staged.sender();

  @Test
  void namesSlowMulticastAndItsRemedyEvenIfTheCopiesArriveWhole() {
    Diagnosis verdict = status(paused(6, 0), 6, 0).diagnosis();

    assertThat(verdict.level()).isEqualTo(Level.WARNING);
    assertThat(verdict.text())
        .isEqualTo(
            "Multicast passes at about 1 Mbit/s and waits up to 205 ms. 6 viewers get the stream"
                + " by unicast, which will do for about 12. Set the access point's multicast rate"
                + " to 24 Mbit/s.");
  }

  @Test
  void tellsOfRefusedViewersThoughNoneOfThemReports() {
    sender.settings.unicastBudget(0);
    PathView dropped =
        new PathView(2e6, 2e6, UNKNOWN, 0, UNKNOWN, false, true, false, 0, 3, 0, 1000 * MS);

    assertThat(status(dropped, 0, 0).diagnosis().text())
        .startsWith("Multicast does not reach 3 viewers.")
        .contains("--unicast-budget");
  }

  @Test
  void aHoldThatDoesNoHarmIsOnlyMentioned() {
    Diagnosis verdict = status(multicast(24e6, 205, UNKNOWN, 1000), 6, 0).diagnosis();

    assertThat(verdict.level()).isEqualTo(Level.GOOD);
    assertThat(verdict.text()).endsWith("24 Mbit/s and waits up to 205 ms.");
    assertThat(status(WIRE, 6, 0).diagnosis().text())
        .isEqualTo("The receivers get the whole picture.");
  }

  @Test
  void namesAStatedSettingThatIsInTheWayOnlyWhilePacketsStayLost() {
    sender.settings.latency(Duration.ofMillis(300));
    PathView held = multicast(24e6, 205, UNKNOWN, 300);

    assertThat(status(held, 6, 0.02).diagnosis().text()).contains("--latency of 300 ms");
    assertThat(status(held, 6, 0).diagnosis().text()).doesNotContain("--latency");
  }

  @Test
  void blamesANarrowLinkAndNotTheBudget() {
    Diagnosis full = status(multicast(UNKNOWN, 0, 2.1e6, 1000), 6, 0.02).diagnosis();

    assertThat(full.text()).contains("about 2.1 Mbit/s", "too little room for repair");
    assertThat(full.neededBudget()).isNull();
    assertThat(status(multicast(UNKNOWN, 0, 1.5e6, 1000), 6, 0.02).diagnosis().text())
        .contains("does not fit", "Send a slower stream");
  }

  @Test
  void theJsonHasThePathAndTheLatencyInEffect() throws IOException {
    JsonNode channel = json(paused(12, 2));

    assertThat(channel.path("latency_seconds").asDouble()).isEqualTo(0.65);
    assertThat(channel.path("path"))
        .isEqualTo(
            StatusJson.MAPPER.readTree(
                """
                {"multicasting": false, "multicast_bits_per_second": 1000000,
                 "multicast_hold_seconds": 0.205, "link_bits_per_second": null,
                 "unicast_viewers": 12, "refused_viewers": 2}
                """));
  }

  @Test
  void aRateThatIsNotKnownIsNull() throws IOException {
    JsonNode path = json(multicast(UNKNOWN, 0, 2.1e6, 1000)).path("path");

    assertThat(path.path("multicast_bits_per_second").isNull()).isTrue();
    assertThat(path.path("link_bits_per_second").asLong()).isEqualTo(2_100_000);
  }

  @Test
  void theMetricsCountViewersByUnicastAndThoseRefused() throws IOException {
    assertThat(served("/metrics", paused(12, 2)).lines())
        .contains(
            "mendcast_unicast_viewers{channel=\"news\",role=\"send\"} 12.0",
            "mendcast_refused_viewers{channel=\"news\",role=\"send\"} 2.0");
  }

  @Test
  void figuresThatAreOldDoNotPassForHealth() throws IOException {
    long longAgoNanos = SystemClock.nowNanos() - 11_000 * MS;

    assertThat(served("/metrics", WIRE, longAgoNanos)).contains("mendcast_problem{cause=\"stuck\"");
    assertThat(served("/metrics", WIRE))
        .contains("mendcast_problems{channel=\"news\",role=\"send\"} 0");
  }

  private static PathView multicast(double rate, long holdMillis, double link, long latencyMillis) {
    boolean full = Double.isFinite(link);
    return new PathView(
        2e6, 2e6, rate, holdMillis * MS, link, full, true, false, 0, 0, 12, latencyMillis * MS);
  }

  private static PathView paused(int copies, int refused) {
    return new PathView(
        2e6, 2e6, 1e6, 205 * MS, UNKNOWN, false, false, true, copies, refused, 12, 650 * MS);
  }

  private JsonNode json(PathView path) throws IOException {
    return StatusJson.MAPPER.readTree(served("/status.json", path)).at("/channels/0");
  }

  private String served(String route, PathView path) throws IOException {
    return served(route, path, SystemClock.nowNanos());
  }

  private String served(String route, PathView path, long readNanos) throws IOException {
    StatusMonitor.Snapshot snapshot =
        new StatusMonitor.Snapshot(readNanos, List.of(status(path, 6, 0)));
    List<byte[]> body = new StatusDocuments(() -> snapshot, "1").byPath().get(route).get().body();
    return new String(Bytes.concat(body.toArray(byte[][]::new)), UTF_8);
  }

  private ChannelStatus status(PathView path, long receivers, double residualLoss) {
    sender.path = path;
    sender.totals.put("receivers", receivers);
    sender.totals.put("meanResidualLoss", residualLoss);
    return sender.statusAfter(2);
  }
}
