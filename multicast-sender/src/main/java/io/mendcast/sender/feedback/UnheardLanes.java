package io.mendcast.sender.feedback;

import io.mendcast.sender.damage.GivenUpLosses;
import io.mendcast.sender.stream.PacketLog;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * Keeps from the encoder the losses of a lane whose path a receiver lacks. No recovery would reach
 * that receiver, and each would blur the lane for all others. One is due when the path is back.
 */
final class UnheardLanes {
  /** A lane is unheard if all its latest packets over this long are lost. Less may be a burst. */
  private static final long RUN_NANOS = 150_000_000;

  /** It is back if no report has said so for this long. Polls are closer together. */
  private static final long RETURN_NANOS = 1_000_000_000;

  /** Further receivers wait for a key frame when their path is back. */
  private static final int MAX_OUTAGES = 1024;

  private record Outage(long receiver, int lane) {}

  private record LastLoss(long position, long reportedNanos) {}

  private final PacketLog log;
  private final int lanes;
  private final Map<Outage, LastLoss> outages = new HashMap<>();
  private long nowNanos;

  UnheardLanes(PacketLog log, int lanes) {
    this.log = log;
    this.lanes = lanes;
  }

  /** Takes a receiver's losses before {@code end}, in order, and returns those of heard lanes. */
  LongStream without(long receiver, LongStream losses, long end) {
    if (lanes == 1) {
      return losses;
    }
    long[] lost = losses.toArray();
    LongStream kept = Arrays.stream(lost);
    for (int each = 0; each < lanes; each++) {
      int lane = each;
      long last = endOfLostRun(lost, lane, end);
      Outage outage = new Outage(receiver, lane);
      if (last >= 0) {
        kept = kept.filter(at -> at >= log.start() && laneAt(at) != lane);
        if (outages.size() < MAX_OUTAGES || outages.containsKey(outage)) {
          outages.put(outage, new LastLoss(last, nowNanos));
        }
      }
    }
    return kept;
  }

  /** Gives up the last loss of each outage that has ended. */
  void giveUpReturned(GivenUpLosses givenUp, long nanos) {
    nowNanos = nanos;
    for (var entries = outages.entrySet().iterator(); entries.hasNext(); ) {
      Map.Entry<Outage, LastLoss> entry = entries.next();
      if (nanos - entry.getValue().reportedNanos >= RETURN_NANOS) {
        givenUp.add(entry.getKey().receiver, LongStream.of(entry.getValue().position), 1);
        entries.remove();
      }
    }
  }

  /** Returns the lane's last packet if it ends such a run of losses, and otherwise -1. */
  private long endOfLostRun(long[] lost, int lane, long end) {
    long last = -1;
    for (long at = end - 1; at >= log.start(); at--) {
      if (laneAt(at) == lane) {
        if (Arrays.binarySearch(lost, at) < 0) {
          return -1;
        }
        last = Math.max(last, at);
        if (log.get(last).sentNanos() - log.get(at).sentNanos() >= RUN_NANOS) {
          return last;
        }
      }
    }
    return -1;
  }

  private int laneAt(long position) {
    return log.get(position).carried().lane();
  }
}
