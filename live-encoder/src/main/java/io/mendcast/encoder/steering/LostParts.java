package io.mendcast.encoder.steering;

import com.google.common.collect.Range;
import com.google.common.collect.RangeSet;
import com.google.common.collect.TreeRangeSet;
import io.mendcast.codec.ts.TsMuxer;
import java.util.ArrayDeque;
import java.util.ArrayList;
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
  private final Map<Long, RangeSet<Integer>> lostBytes = new TreeMap<>();
  private long keyTs;
  private boolean lacksStart;
  private boolean concealed;

  /** Takes whether all who report put a copy in place of a lost row. */
  void setConcealed(boolean byAll) {
    concealed = byAll;
  }

  void handleCoded(FramePlan plan, long firstTs, long lastTs) {
    if (plan.key()) {
      sent.clear();
      lostBytes.clear();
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
        int from = TsMuxer.unitBytesIn(firstTs - frame.firstTs);
        int to = TsMuxer.unitBytesIn(Math.min(lastTs, frame.lastTs) + 1 - frame.firstTs);
        lostBytes
            .computeIfAbsent(frame.frame, any -> TreeRangeSet.create())
            .add(Range.closed(from, to));
      }
    }
  }

  /** Tells whether a receiver lacks the headers of the last key frame, which no refresh brings. */
  boolean lacksStart() {
    return lacksStart;
  }

  /** Returns the parts that have been reported since the last call. */
  List<LostPart> take() {
    List<LostPart> parts = new ArrayList<>();
    lostBytes.forEach(
        (frame, bytes) ->
            bytes
                .asRanges()
                .forEach(
                    r ->
                        parts.add(
                            new LostPart(frame, r.lowerEndpoint(), r.upperEndpoint(), concealed))));
    lostBytes.clear();
    return parts;
  }
}
