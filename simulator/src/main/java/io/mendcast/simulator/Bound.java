package io.mendcast.simulator;

import io.mendcast.codec.frames.Frame;
import io.mendcast.sender.view.SenderStats;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * An estimate of the ceiling. Each receiver mends its own losses, heaviest first, one for each
 * parity packet that reaches it, as if the parity had been made for it alone. Each GOP has its
 * share of the budget in packets, and what the receiver did not need before.
 */
final class Bound {
  /** What compaction saved, and all that repair may take, as shares of the bytes sent. */
  private final double saved;

  private final double budget;
  private final int[] weights;

  /** The first packet of each GOP, and then the end. */
  private final List<Integer> gopStarts = new ArrayList<>(List.of(0));

  private double mostSpent;

  Bound(Clip clip, PacketRecorder recorder, double share, SenderStats sent) {
    saved = (double) sent.inputBytesSaved() / (double) Math.max(1, sent.sourceBytes());
    budget = share * (1 + saved) + saved;
    BitSet keyStarts = new BitSet();
    clip.index().frames().stream()
        .filter(Frame::isKey)
        .skip(1)
        .forEach(frame -> keyStarts.set((int) frame.firstPacket()));
    weights = new int[recorder.packets()];
    for (int packet = 0; packet < weights.length; packet++) {
      BitSet carried = recorder.tsPackets(packet);
      weights[packet] = clip.index().damagedFrames(carried).cardinality();
      if (carried.intersects(keyStarts)) {
        gopStarts.add(packet);
        keyStarts.andNot(carried);
      }
    }
    gopStarts.add(weights.length);
  }

  /** Adds what one receiver mends to the packets that it played. */
  void mend(BitSet played) {
    double arriving = (double) played.cardinality() / Math.max(1, weights.length);
    double credit = 0;
    int mended = 0;
    for (int gop = 0; gop + 1 < gopStarts.size(); gop++) {
      int from = gopStarts.get(gop);
      int to = gopStarts.get(gop + 1);
      credit += (to - from) * budget * arriving;
      List<Integer> chosen =
          IntStream.range(from, to)
              .filter(packet -> !played.get(packet))
              .boxed()
              .sorted(Comparator.comparingInt(packet -> -weights[packet]))
              .limit((long) credit)
              .toList();
      chosen.forEach(played::set);
      credit -= chosen.size();
      mended += chosen.size();
    }
    mostSpent = Math.max(mostSpent, mended == 0 ? 0 : mended / arriving);
  }

  /** Returns the parity that the neediest receiver used, as the figure that the budget limits. */
  double overhead() {
    return Math.max(0, extraPackets() - saved) / (1 + saved);
  }

  /** Returns that parity as a share of the packets. */
  double extraPackets() {
    return mostSpent / Math.max(1, weights.length);
  }
}
