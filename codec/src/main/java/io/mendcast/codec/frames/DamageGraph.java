package io.mendcast.codec.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Spreads losses over the frames of a whole stream. It is safe to share between threads. */
public final class DamageGraph {
  /** One version of a header: where its copies are, and the frames that need one. */
  private record Header(List<Copy> copies, List<Integer> users) {}

  private record Copy(int frame, Frame.Carried packets) {}

  private final List<Frame> frames;
  private final short[] videoPids;
  private final int[][] references;
  private final int[][] fadingReferences;

  /** For each frame, the last frame that refers to it. */
  private final int[] lastUser;

  private final Map<Long, Header> headers = new HashMap<>();

  /** Takes the frames, and for each TS packet its PID if it carries video, or else -1. */
  public DamageGraph(List<Frame> frames, short[] videoPids) {
    this.frames = frames;
    this.videoPids = videoPids;
    references = new int[frames.size()][];
    fadingReferences = new int[frames.size()][];
    lastUser = new int[frames.size()];
    for (int i = 0; i < frames.size(); i++) {
      Frame frame = frames.get(i);
      references[i] = link(i, frame.references());
      fadingReferences[i] = link(i, frame.fadingReferences());
      for (Frame.Carried copy : frame.carried()) {
        header(copy.version()).copies().add(new Copy(i, copy));
      }
      for (long version : frame.neededHeaders()) {
        header(version).users().add(i);
      }
    }
    headers.values().removeIf(header -> header.users().isEmpty() || header.copies().isEmpty());
  }

  public BitSet damagedFrames(BitSet lostPackets) {
    BitSet broken = new BitSet(frames.size());
    if (lostPackets.isEmpty()) {
      return broken;
    }
    for (Header header : headers.values()) {
      int firstHeld = frames.size();
      for (Copy copy : header.copies()) {
        Frame.Carried at = copy.packets();
        if (!isHit(lostPackets, copy.frame(), at.firstPacket(), at.lastPacket())) {
          firstHeld = copy.frame();
          break;
        }
      }
      usersBefore(header, firstHeld).forEach(broken::set);
    }
    BitSet fading = new BitSet();
    for (int i = 0; i < frames.size(); i++) {
      Frame frame = frames.get(i);
      if (anyOf(references[i], broken)
          || isHit(lostPackets, i, frame.firstPacket(), frame.lastPacket())) {
        broken.set(i);
      } else if (anyOf(fadingReferences[i], broken)) {
        fading.set(i);
      }
    }
    broken.or(fading);
    return broken;
  }

  /** Counts for each frame the frames that its loss damages, for 64 frames in each pass. */
  public int[] weights() {
    int[] weights = new int[frames.size()];
    long[] broken = new long[frames.size()];
    for (int base = 0; base < frames.size(); base += Long.SIZE) {
      int last = seed(base, broken);
      long runLanes = 0;
      int runLength = 0;
      for (int i = base; i <= last; i++) {
        broken[i] |= union(references[i], broken);
        if (broken[i] != 0) {
          last = Math.max(last, lastUser[i]);
        }
        long lanes = broken[i] | union(fadingReferences[i], broken);
        if (lanes != runLanes && lanes != 0) {
          add(weights, base, runLanes, runLength);
          runLanes = lanes;
          runLength = 0;
        }
        runLength += lanes == 0 ? 0 : 1;
      }
      add(weights, base, runLanes, runLength);
      Arrays.fill(broken, base, last + 1, 0);
    }
    return weights;
  }

  /** Marks what each of 64 losses breaks directly, and returns the last frame so marked. */
  private int seed(int base, long[] broken) {
    int last = base;
    for (int i = base; i < Math.min(base + Long.SIZE, frames.size()); i++) {
      long lane = 1L << (i - base);
      broken[i] |= lane;
      last = Math.max(last, i);
      for (Frame.Carried copy : frames.get(i).carried()) {
        for (int user : usersOfOnlyCopy(copy.version(), i)) {
          broken[user] |= lane;
          last = Math.max(last, user);
        }
      }
    }
    return last;
  }

  private List<Integer> usersOfOnlyCopy(long version, int carrier) {
    Header header = headers.get(version);
    if (header == null || header.copies().get(0).frame() != carrier) {
      return List.of();
    }
    int nextCarrier =
        header.copies().stream()
            .mapToInt(Copy::frame)
            .filter(frame -> frame != carrier)
            .findFirst()
            .orElse(frames.size());
    return usersBefore(header, nextCarrier).stream().filter(user -> user >= carrier).toList();
  }

  private static List<Integer> usersBefore(Header header, int frame) {
    int count = 0;
    while (count < header.users().size() && header.users().get(count) < frame) {
      count++;
    }
    return header.users().subList(0, count);
  }

  private boolean isHit(BitSet lostPackets, int frame, long firstPacket, long lastPacket) {
    int pid = frames.get(frame).pid();
    int at = lostPackets.nextSetBit((int) firstPacket);
    while (at >= 0 && at <= lastPacket) {
      if (videoPids[at] == pid) {
        return true;
      }
      at = lostPackets.nextSetBit(at + 1);
    }
    return false;
  }

  private Header header(long version) {
    return headers.computeIfAbsent(
        version, unused -> new Header(new ArrayList<>(), new ArrayList<>()));
  }

  private int[] link(int user, long[] ids) {
    int[] indices = new int[ids.length];
    for (int i = 0; i < ids.length; i++) {
      indices[i] = (int) ids[i];
      lastUser[indices[i]] = user;
    }
    return indices;
  }

  private static boolean anyOf(int[] indices, BitSet set) {
    for (int index : indices) {
      if (set.get(index)) {
        return true;
      }
    }
    return false;
  }

  private static long union(int[] indices, long[] lanes) {
    long union = 0;
    for (int index : indices) {
      union |= lanes[index];
    }
    return union;
  }

  private static void add(int[] weights, int base, long lanes, int count) {
    for (long left = lanes; left != 0; left &= left - 1) {
      weights[base + Long.numberOfTrailingZeros(left)] += count;
    }
  }
}
