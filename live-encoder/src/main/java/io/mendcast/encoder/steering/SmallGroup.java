package io.mendcast.encoder.steering;

import com.google.common.collect.EvictingQueue;
import io.mendcast.protocol.steering.DamageNews;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.TreeSet;

/**
 * What {@code --recovery auto} does only for a few receivers, so that nobody's damage lasts a
 * second: it recovers without weighing, asks for reports after every frame, and keeps key frames
 * small enough to arrive. In a crowd, all of that would go on without end.
 */
final class SmallGroup {
  /** Beyond so many, recoveries for everyone cost more picture than they save. */
  private static final int MAX_RECEIVERS = 8;

  /** Losses are remembered for about five seconds. Quick reports cost parity, and end then. */
  private static final int MEMORY_FRAMES = 150;

  /** A quick report comes within so many frames, unless the loss first waits for a top-up. */
  private static final int PROMPT_FRAMES = 2;

  /** If more of the frames are lost somewhere, the stream would keep going back to an old one. */
  private static final double MOST_LOST = 2.0 / 3;

  private record Sent(long number, long firstTs, int bytes) {}

  private final Queue<Sent> sent = EvictingQueue.create(MEMORY_FRAMES);

  /** The frames in which somebody's run of lost packets has ended. An outage counts once. */
  private final NavigableSet<Long> lost = new TreeSet<>();

  private boolean small;
  private long number;
  private boolean prompt;

  void handleNews(DamageNews news) {
    small = news.heard() && news.receivers() <= MAX_RECEIVERS;
    for (int at = 0; small && at < news.losses().size(); at++) {
      long lastTs = news.losses().get(at).lastTs();
      long frame =
          sent.stream()
              .filter(each -> each.firstTs <= lastTs)
              .mapToLong(Sent::number)
              .max()
              .orElse(-1);
      if (frame >= 0 && lost.add(frame)) {
        prompt = number - frame <= PROMPT_FRAMES;
      }
    }
  }

  void handleCoded(long firstTs, int bytes) {
    sent.add(new Sent(number++, firstTs, bytes));
    lost.headSet(number - MEMORY_FRAMES).clear();
  }

  /** Tells whether every loss should get a recovery. */
  boolean canServeAll() {
    return small && lostShare() <= MOST_LOST;
  }

  /**
   * Tells whether each frame should end a repair window. A loss is then known a frame later, which
   * leaves many tries before the last frame that everyone has is out of reach.
   */
  boolean wantsQuickReports() {
    return small && !lost.isEmpty();
  }

  /** Tells whether a recovery follows its loss so soon that layers would only make it larger. */
  boolean recoversPromptly() {
    return canServeAll() && prompt;
  }

  /**
   * Returns the bytes in which the whole group can expect one loss. A key frame of that size
   * reaches everyone in one try of three, and one of three times the size in one of twenty.
   */
  double arrivingBytes() {
    if (!canServeAll() || lostShare() == 0) {
      return Double.POSITIVE_INFINITY;
    }
    return sent.stream().mapToInt(Sent::bytes).average().orElseThrow() / -Math.log(1 - lostShare());
  }

  /** Leaves out the latest loss and the frames after it, which may be lost and not yet reported. */
  private double lostShare() {
    return lost.size() < 2
        ? 0
        : (lost.size() - 1.0) / (double) (lost.last() - sent.element().number);
  }
}
