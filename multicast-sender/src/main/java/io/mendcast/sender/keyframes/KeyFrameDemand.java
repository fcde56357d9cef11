package io.mendcast.sender.keyframes;

import io.mendcast.protocol.message.Feedback;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Invitations;
import java.util.HashMap;
import java.util.Map;

/**
 * Counts the times that a key frame is needed. A need that a key frame on its way will meet is not
 * counted, so receivers may repeat themselves, and a crowd of joiners counts once.
 */
public final class KeyFrameDemand {
  /** If no key frame has come of a request within this time, the next one counts again. */
  private static final long PATIENCE_NANOS = 1_000_000_000;

  /** A receiver answers about every 8 s, and less often in a large group. This spans several. */
  private static final long ANSWER_MEMORY_NANOS = 60_000_000_000L;

  /** The start of the stream is as good as a key frame to those who were there. */
  private long lastKeyPosition;

  private long pendingUntilNanos = Long.MIN_VALUE;
  private long count;
  private long askingUntilNanos = Long.MIN_VALUE;
  private long relyingUntilNanos = Long.MIN_VALUE;

  /** The same by speaker, so that a goodbye can end it. Those that find no room count above. */
  private final Map<Long, Long> relying = new HashMap<>();

  /** Notes whether the one who answers asks for its key frames. A proxy's summary does not say. */
  public void handleAnswer(Feedback answer, long nowNanos) {
    if (answer instanceof Report report && report.asksForKeyFrames()) {
      askingUntilNanos = nowNanos + ANSWER_MEMORY_NANOS;
    } else if (relying.size() < Invitations.MAX_AUDIENCE || relying.containsKey(answer.speaker())) {
      relying.put(answer.speaker(), nowNanos + ANSWER_MEMORY_NANOS);
    } else {
      relyingUntilNanos = nowNanos + ANSWER_MEMORY_NANOS;
    }
  }

  /** Forgets a receiver or a proxy that has stopped. */
  public void forget(long speaker) {
    relying.remove(speaker);
  }

  /** Tells whether a receiver relies on regular key frames, or none is heard that could say. */
  public boolean needsRegularOnes(long nowNanos) {
    relying.values().removeIf(untilNanos -> nowNanos >= untilNanos);
    return !relying.isEmpty() || nowNanos < relyingUntilNanos || nowNanos >= askingUntilNanos;
  }

  /** Notes that somebody needs a key frame at this position of the packet log, or later. */
  public void handleNeed(long fromPosition, long nowNanos) {
    if (fromPosition > lastKeyPosition && nowNanos >= pendingUntilNanos) {
      count++;
      pendingUntilNanos = nowNanos + PATIENCE_NANOS;
    }
  }

  /** Notes that a key frame begins in the packet at this position. */
  public void handleKeyFrame(long position) {
    lastKeyPosition = position;
    pendingUntilNanos = Long.MIN_VALUE;
  }

  public long count() {
    return count;
  }
}
