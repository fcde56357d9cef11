package io.mendcast.sender.damage;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.sender.settings.Weights;
import io.mendcast.sender.stream.FrameLog;
import io.mendcast.sender.stream.PacketLog;
import io.mendcast.sender.stream.SentFrames;
import io.mendcast.sender.stream.SentPacket;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Works out what the open packets are worth: which frames, sent or still to come, each one's loss
 * damages. Frames are numbered afresh for each round, from the first that an open packet touches.
 */
public final class LossCosts {
  /** Frames to come may be damaged by later losses anyway, so only this share of them counts. */
  private static final double FUTURE_SHARE = 0.7;

  /** Every loss costs this much, so that spare budget goes on until all is repaired. */
  private static final double PACKET_COST = 0.02;

  /** And this much for each frame that it touches: a second flaw makes a damaged frame worse. */
  private static final double REPEAT_COST = 0.05;

  /**
   * PSNR falls only with the logarithm of a frame's flaws. So where frames have more than this many
   * each, they share the cost of this many. Lower favours intact frames, and higher PSNR.
   */
  private static final double COUNTED_FLAWS = 3;

  /** Damage is followed from this many frames before the open ones. */
  private static final int HISTORY_FRAMES = 512;

  /** Open frames beyond this many, which only absurd frame rates reach, are left unweighted. */
  private static final int MAX_BITS = 4096;

  private static final BitSet NO_FRAMES = new BitSet();

  /** The packets from a position on can still be repaired later, at about this cost each. */
  public record Waiting(long from, double cost) {
    public static final Waiting NONE = new Waiting(Long.MAX_VALUE, 0);
  }

  /** By frame id, the frames that its loss damages. */
  private final Map<Long, BitSet> damages = new HashMap<>();

  private final DamageModel model;
  private int bits;
  private int openFrames;

  public LossCosts(
      PacketLog log,
      long from,
      long to,
      SentFrames frames,
      Weights weights,
      LossModel loss,
      Waiting waiting) {
    long firstTs = log.get(from).firstTs();
    frames.streams().forEach(stream -> addStream(stream, firstTs));
    double repeatCost = repeatCost(loss.rate() * (double) (to - from) / Math.max(1, openFrames));
    List<BitSet> damaged = new ArrayList<>();
    double[] ownCost = new double[(int) (to - from)];
    for (int i = 0; i < ownCost.length; i++) {
      SentPacket packet = log.get(from + i);
      BitSet union = new BitSet();
      boolean allInFrames = frames.forEachIn(packet, frame -> union.or(damagedBy(frame.id())));
      double weight = allInFrames ? 0 : weights.of(Content.UNKNOWN);
      for (Content content : packet.contents()) {
        weight = Math.max(weight, weights.of(content));
      }
      damaged.add(union);
      ownCost[i] = weight + PACKET_COST + repeatCost * union.cardinality();
      if (from + i >= waiting.from) {
        ownCost[i] = Math.min(waiting.cost, ownCost[i] + union.cardinality());
        damaged.set(i, NO_FRAMES);
      }
    }
    model = new DamageModel(damaged, ownCost, loss.rate() / loss.burst());
  }

  /** Returns what a flaw adds to a damaged frame, if each frame can expect so many. */
  static double repeatCost(double flawsEach) {
    return REPEAT_COST / Math.max(1, flawsEach / COUNTED_FLAWS);
  }

  public DamageModel model() {
    return model;
  }

  /** Returns the frames that are damaged already at a receiver that has lost these. */
  public BitSet damagedBy(Set<Long> lostFrames) {
    BitSet union = new BitSet();
    lostFrames.forEach(id -> union.or(damagedBy(id)));
    return union;
  }

  private BitSet damagedBy(long frameId) {
    return damages.getOrDefault(frameId, NO_FRAMES);
  }

  private void addStream(FrameLog stream, long firstTs) {
    List<Frame> frames = stream.frames();
    int firstOpen = stream.firstEndingFrom(firstTs);
    if (firstOpen == frames.size() || bits + frames.size() - firstOpen > MAX_BITS) {
      return;
    }
    BitSet future = new BitSet();
    future.set(bits, bits + (int) Math.round(FUTURE_SHARE * stream.framesToCome()));
    bits += future.cardinality();
    int anchor = stream.lastAnchor();
    // References point back, so a frame's set is whole by the time the walk reaches it.
    for (int at = frames.size() - 1; at >= Math.max(0, firstOpen - HISTORY_FRAMES); at--) {
      Frame frame = frames.get(at);
      BitSet own =
          at >= firstOpen
              ? damages.computeIfAbsent(frame.id(), id -> new BitSet())
              : damages.get(frame.id());
      if (own == null) {
        continue;
      }
      if (at >= firstOpen) {
        own.set(bits++);
        openFrames++;
      }
      if (at >= anchor && frame.isReference()) {
        own.or(future);
      }
      for (long reference : frame.references()) {
        damages.computeIfAbsent(reference, id -> new BitSet()).or(own);
      }
    }
  }
}
