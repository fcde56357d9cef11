package io.mendcast.encoder.steering;

import io.mendcast.codec.ts.TsMuxer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Turns the TS packets that any receiver lacks into parts of frames, for those who refresh them.
 */
final class LostParts {
  /** Older frames are merged into the oldest, which a refresh takes as wholly lost anyway. */
  private static final int MAX_FRAMES = 128;

  /** A key frame's parameter sets and slice header lie within so many TS packets. */
  private static final int HEADER_PACKETS = 4;

  private record Sent(long frame, long firstTs, long lastTs) {}

  private final Deque<Sent> sent = new ArrayDeque<>();
  private final Map<Long, Integer> intactBytes = new TreeMap<>();
  private long keyTs;
  private boolean lacksStart;

  void handleCoded(FramePlan plan, long firstTs, long lastTs) {
    if (plan.key()) {
      sent.clear();
      intactBytes.clear();
      keyTs = firstTs;
      lacksStart = false;
    }
    sent.add(new Sent(plan.number(), firstTs, lastTs));
    if (sent.size() > MAX_FRAMES) {
      Sent oldest = sent.remove();
      sent.push(new Sent(oldest.frame, oldest.firstTs, sent.remove().lastTs));
    }
  }

  void handleLoss(long firstTs, long lastTs) {
    lacksStart |= firstTs < keyTs + HEADER_PACKETS && lastTs >= keyTs;
    for (Sent frame : sent) {
      if (frame.firstTs <= lastTs && frame.lastTs >= firstTs) {
        intactBytes.merge(frame.frame, TsMuxer.unitBytesIn(firstTs - frame.firstTs), Math::min);
      }
    }
  }

  /** Tells whether a receiver lacks the headers of the last key frame, which no refresh brings. */
  boolean lacksStart() {
    return lacksStart;
  }

  /** Returns the parts that have been reported since the last call. */
  List<LostPart> take() {
    List<LostPart> parts =
        intactBytes.entrySet().stream().map(e -> new LostPart(e.getKey(), e.getValue())).toList();
    intactBytes.clear();
    return parts;
  }
}
