package io.mendcast.sender.path;

import com.google.common.collect.Iterables;
import io.mendcast.sender.settings.SenderSettings;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Logs what the path does whenever that has changed and settled. Figures alone are no change. */
final class PathLog {
  private static final Logger LOG = LoggerFactory.getLogger(PathLog.class);
  private static final long SETTLING_NANOS = 2_000_000_000;

  /** An automatic latency is told again once it differs by this part. */
  private static final int LATENCY_DIVISOR = 4;

  private String told = "";
  private String seen = "";
  private long seenNanos;
  private long toldLatencyNanos;
  private long seenLatencyNanos;
  private long latencySeenNanos;

  void handle(PathView path, SenderSettings settings, long nowNanos) {
    List<String> findings = path.findings();
    String text =
        String.join(
            " ", Iterables.concat(findings, path.remedies(settings), path.obstacles(settings)));
    String gist = findings.isEmpty() ? "" : text.replaceAll("[\\d.]+", "") + path.copies();
    seenNanos = gist.equals(seen) ? seenNanos : nowNanos;
    seen = gist;
    if (!gist.equals(told) && nowNanos - seenNanos >= SETTLING_NANOS) {
      told = gist;
      if (path.fallsShort() || path.tooSlow()) {
        LOG.warn("{}", text);
      } else {
        LOG.info("{}", gist.isEmpty() ? "The sender sees no limit on the path now." : text);
      }
    }
    if (Math.abs(path.latencyNanos() - seenLatencyNanos)
        > seenLatencyNanos / (4 * LATENCY_DIVISOR)) {
      seenLatencyNanos = path.latencyNanos();
      latencySeenNanos = nowNanos;
    }
    toldLatencyNanos = toldLatencyNanos == 0 ? settings.latencyNanos() : toldLatencyNanos;
    if (nowNanos - latencySeenNanos >= SETTLING_NANOS
        && Math.abs(path.latencyNanos() - toldLatencyNanos) > toldLatencyNanos / LATENCY_DIVISOR) {
      toldLatencyNanos = path.latencyNanos();
      LOG.info(
          "the latency is now {} ms, the least that the path allows; --latency sets another",
          toldLatencyNanos / 1_000_000);
    }
  }
}
