package io.mendcast.encoder.steering;

import io.mendcast.encoder.steering.FramePlan.Reference;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One chain of prediction: the frames that the next one would depend on, and who lacks one of them.
 * A loss of any other frame does no lasting damage.
 */
final class Lane {
  /** Older frames are merged into the oldest. None of them can be a reference any more. */
  private static final int MAX_FRAMES = 128;

  /** Damage is followed for so many receivers. A recovery for them serves most others too. */
  private static final int MAX_RECEIVERS = 1024;

  /** A frame of the chain, and the TS packets that carry it. */
  record Link(Reference frame, long firstTs, long lastTs) {}

  /** The first frame of the chain that a receiver lacks, and how many receivers it stands for. */
  record Lack(long frame, double weight) {}

  private final DecoderMemory memory;
  private final int reach;
  private final List<Link> chain = new ArrayList<>();
  private final Map<Long, Lack> lacks = new HashMap<>();
  private long frames;

  Lane(DecoderMemory memory, int reach) {
    this.memory = memory;
    this.reach = reach;
  }

  /** Returns the number in the lane of its next frame. */
  long frames() {
    return frames;
  }

  /** Returns the damage by receiver. */
  Map<Long, Lack> lacks() {
    return lacks;
  }

  /** Returns about how many receivers have damage. */
  double damagedReceivers() {
    return lacks.values().stream().mapToDouble(Lack::weight).sum();
  }

  /** Returns the number of the first frame that anybody lacks, or more than any frame has. */
  long firstLacked() {
    return lacks.values().stream().mapToLong(Lack::frame).min().orElse(Long.MAX_VALUE);
  }

  /**
   * Returns how many frames apart the latest ones of the chain are, if no recovery came between.
   */
  double framesApart() {
    long least = Long.MAX_VALUE;
    for (int at = Math.max(1, chain.size() - 3); at < chain.size(); at++) {
      least = Math.min(least, chain.get(at).frame.number() - chain.get(at - 1).frame.number());
    }
    return chain.size() < 2 ? 1 : (double) least;
  }

  /** Returns the last frame of the chain. */
  @Nullable Link last() {
    return chain.isEmpty() ? null : chain.get(chain.size() - 1);
  }

  /** Returns the latest frame that can be a reference, and lies before a frame and a TS packet. */
  @Nullable Reference latestBefore(long number, long ts) {
    for (int at = chain.size() - 1; at >= 0; at--) {
      Link link = chain.get(at);
      if (link.frame.number() < number && link.lastTs < ts && canReferTo(link.frame)) {
        return link.frame;
      }
    }
    return null;
  }

  boolean canReferTo(Reference frame) {
    return frames - frame.numberInLane() <= reach && memory.holds(frame);
  }

  /** Tells whether a frame is in the chain, and within the encoder's reach. */
  boolean isUsable(long number) {
    return chain.subList(Math.max(0, chain.size() - reach), chain.size()).stream()
        .anyMatch(
            link -> link.frame.number() == number && frames - link.frame.numberInLane() < reach);
  }

  /** Takes a loss of TS packets. Returns the last frame of the chain that it hits, or -1. */
  long handleLoss(long receiver, long firstTs, long lastTs, double weight) {
    long hit = -1;
    for (Link link : chain) {
      if (link.firstTs <= lastTs && link.lastTs >= firstTs) {
        hit = link.frame.number();
        Lack known = lacks.get(receiver);
        if (known != null || lacks.size() < MAX_RECEIVERS) {
          lacks.put(receiver, new Lack(known == null ? hit : Math.min(hit, known.frame), weight));
        }
      }
    }
    return hit;
  }

  /** Returns how many frames of the chain come after one, or how many it has. */
  long framesAfter(@Nullable Reference frame) {
    return chain.stream()
        .filter(link -> frame == null || link.frame.number() > frame.number())
        .count();
  }

  /** Cuts the chain after a frame, or whole. Returns how many receivers that rids of damage. */
  double cutAfter(@Nullable Reference frame) {
    long number = frame == null ? -1 : frame.number();
    chain.removeIf(link -> link.frame.number() > number);
    double healed =
        lacks.values().stream().filter(lack -> lack.frame > number).mapToDouble(Lack::weight).sum();
    lacks.values().removeIf(lack -> lack.frame > number);
    return healed;
  }

  /** Notes that the next frame refreshes all damage. Returns how many receivers had some. */
  double refresh() {
    double healed = damagedReceivers();
    lacks.clear();
    return healed;
  }

  /** Takes a frame that has been coded. */
  void add(FramePlan plan, long firstTs, long lastTs) {
    frames++;
    if (plan.layer() > 0) {
      return;
    }
    chain.add(new Link(plan.asReference(), firstTs, lastTs));
    if (chain.size() > MAX_FRAMES) {
      Link oldest = chain.remove(0);
      chain.set(0, new Link(oldest.frame, oldest.firstTs, chain.get(0).lastTs));
    }
  }
}
