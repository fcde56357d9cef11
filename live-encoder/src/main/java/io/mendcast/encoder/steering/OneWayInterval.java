package io.mendcast.encoder.steering;

import io.mendcast.protocol.steering.DamageNews;
import java.util.Locale;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Chooses how far apart key frames are on a link that carries no reports.
 *
 * <p>With a key frame every T frames and L lanes, a loss damages T / 2L frames on average. Each
 * lane's intra frame has K frames' worth of further bytes, at w damaged frames each. With r losses
 * in a frame, the cost per frame is rT / 2L + wKL / T, which is least at T = L sqrt(2wK / r).
 */
final class OneWayInterval {
  private static final Logger LOG = LoggerFactory.getLogger(OneWayInterval.class);

  /** However much is lost, intra frames take at most this share of the rate. */
  private static final double MOST_SHARE = 0.5;

  /** The log hears of an interval that has changed by this factor, at most once a minute. */
  private static final double NEWS_FACTOR = 1.5;

  private static final long NEWS_GAP_NANOS = 60_000_000_000L;

  /**
   * The first key frames are smaller than later ones, so the log waits for the choice to settle.
   */
  private static final long SETTLED_NANOS = 3_000_000_000L;

  private final int lanes;
  private final double intraFramesEach;
  private final double frameRate;
  private double shortfall = 1;
  private long loggedInterval;
  private long nextLogNanos = SETTLED_NANOS;

  OneWayInterval(int lanes, int intraFrames, double frameRate) {
    intraFramesEach = (double) intraFrames / lanes;
    this.lanes = lanes;
    this.frameRate = frameRate;
  }

  /**
   * Takes how many times larger the last intra frame had to be, not to blur the picture. The next
   * frames pay that to sharpen a still picture again, so it belongs to the cost.
   */
  void handleShortfall(double times) {
    shortfall = times;
  }

  /** Returns the interval. It is a second at most, since joiners cannot ask for a key frame. */
  long nanos(DamageNews news, FrameCosts costs) {
    double losses = costs.packets() * news.lossRate() / Math.max(1, news.burst());
    double size = Math.max(2, shortfall * costs.intraSize());
    double best = Math.sqrt(2 * FrameCosts.FRAME_WORTH * (size - 1) * intraFramesEach / losses);
    double frames = lanes * Math.rint(Math.max(best, size * intraFramesEach / MOST_SHARE));
    return Math.min(KeyFrames.PLAIN_INTERVAL_NANOS, (long) (1e9 * frames / frameRate));
  }

  /** Says what is chosen and why, if that is news. */
  void explain(DamageNews news, FrameCosts costs, long nowNanos) {
    long nanos = nanos(news, costs);
    if (nowNanos >= nextLogNanos
        && Math.max(nanos, loggedInterval)
            > NEWS_FACTOR * (double) Math.min(nanos, loggedInterval)) {
      loggedInterval = nanos;
      nextLogNanos = nowNanos + NEWS_GAP_NANOS;
      LOG.info(
          "a key frame comes every {} ms, since no report ends damage: parity should leave {}% of packets lost, and a sharp key frame is as large as {} frames; --key-frame-interval changes that",
          nanos / 1_000_000,
          String.format(Locale.ROOT, "%.2f", 100 * news.lossRate()),
          String.format(Locale.ROOT, "%.1f", shortfall * costs.intraSize()));
    }
  }
}
