package io.mendcast.simulator.gop;

import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel.Channel;
import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import io.mendcast.selection.model.Plan;
import io.mendcast.selection.model.Plan.Repair;
import io.mendcast.selection.model.Problem;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A run of GOPs, each followed by a fixed number of slots for repair packets. */
public final class GopRun {
  /** The most repair packets a GOP. */
  public static final int MAX_PARITY = 64;

  private final Gop gop;
  private final DamageModel damage;
  private final int parity;
  private final List<Viewer> viewers = new ArrayList<>();
  private int gops;
  private long repairPackets;
  private boolean fellBack;

  /** Sets up a receiver for each channel. */
  public GopRun(Gop gop, int parity, List<Channel> channels) {
    this.gop = gop;
    this.parity = parity;
    damage = gop.damageModel();
    channels.forEach(channel -> viewers.add(new Viewer(channel)));
  }

  /** Sends one GOP and its repair. With no scheme, it scores the bound. */
  public void sendGop(@Nullable Scheme scheme, SplittableRandom random) {
    viewers.forEach(Viewer::receive);
    if (scheme == null) {
      repairPackets += viewers.stream().mapToInt(Viewer::mendHeaviest).max().orElse(0);
    } else {
      Problem problem = Problem.of(damage, viewers.stream().map(Viewer::report).toList());
      Plan plan = scheme.start(problem, Allowance.of(parity), random).finish();
      repairPackets += plan.parity();
      fellBack |= plan.fellBack();
      viewers.forEach(viewer -> viewer.decode(plan));
    }
    viewers.forEach(Viewer::play);
    gops++;
  }

  /** Returns the share of frames intact at each receiver. */
  public double[] framesIntact() {
    return viewers.stream().mapToDouble(viewer -> 1 - viewer.damagedFrames / frames()).toArray();
  }

  /** Returns repair packets as a share of source packets. */
  public double repairOverhead() {
    return repairPackets / frames();
  }

  /** Returns the frames, counted in display order, whose packets a receiver never got. */
  public BitSet missingFrames(int receiver) {
    return (BitSet) viewers.get(receiver).missing.clone();
  }

  /** Returns whether a full search was ever too large, and gave way to annealing. */
  public boolean fellBack() {
    return fellBack;
  }

  private double frames() {
    return (double) gops * gop.length();
  }

  private final class Viewer {
    private final Channel channel;
    private final BitSet missing = new BitSet();
    private BitSet lost = new BitSet();
    private BitSet lostSlots = new BitSet();
    private BitSet damagedBefore = new BitSet();
    private long damagedFrames;
    private long lostPackets;

    Viewer(Channel channel) {
      this.channel = channel;
    }

    /** Slots are drawn whether used or not, so that every scheme meets the very same losses. */
    void receive() {
      lost = draw(gop.length());
      lostSlots = draw(parity);
      lostPackets += lost.cardinality();
    }

    private BitSet draw(int packets) {
      BitSet dropped = new BitSet();
      for (int packet = 0; packet < packets; packet++) {
        dropped.set(packet, channel.drops());
      }
      return dropped;
    }

    Losses report() {
      double lossSoFar = lostPackets / (frames() + gop.length());
      return new Losses(lost.stream().toArray(), damagedBefore, new int[0], lossSoFar, 1);
    }

    void decode(Plan plan) {
      int slot = 0;
      for (Repair repair : plan.repairs()) {
        int arrived = repair.parity() - lostSlots.get(slot, slot + repair.parity()).cardinality();
        slot += repair.parity();
        if (Arrays.stream(repair.packets()).filter(lost::get).count() <= arrived) {
          Arrays.stream(repair.packets()).forEach(lost::clear);
        }
      }
    }

    /** Mends one loss with each slot that arrives, and returns how many slots that took. */
    int mendHeaviest() {
      int slot = 0;
      for (; slot < parity && !lost.isEmpty(); slot++) {
        if (!lostSlots.get(slot)) {
          lost.clear(damage.byImportance(lost.stream().toArray())[0]);
        }
      }
      return slot;
    }

    void play() {
      lost.stream().forEach(frame -> missing.set(gops * gop.length() + frame));
      BitSet damaged = gop.damage(lost);
      damaged.andNot(damagedBefore);
      damagedFrames += damaged.cardinality();
      damagedBefore = gop.carriedOver(damaged);
    }
  }
}
