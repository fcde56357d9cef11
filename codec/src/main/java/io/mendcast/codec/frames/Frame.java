package io.mendcast.codec.frames;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A frame or a pair of fields. This is a live view: until the frame is complete, the analyzer moves
 * its last packet on, and later slices may add references or raise its type.
 */
public final class Frame {
  /** A decoder holds 16 frames at most, so only a damaged stream comes near this. */
  private static final int MAX_IDS = 64;

  private static final long[] NONE = {};

  /**
   * A copy of a header that later frames need, and the packets that it came in. Most are parameter
   * sets. Identical copies have the same version.
   */
  record Carried(long version, long firstPacket, long lastPacket) {}

  private final long id;
  private final int pid;
  private final long pts;
  private final long firstPacket;
  private final boolean key;
  private FrameType type;
  private boolean reference;
  private long lastPacket;
  private long displayOrder;
  private long[] references = NONE;
  private long[] fadingReferences = NONE;
  private long[] neededHeaders = NONE;
  private final List<Carried> carried = new ArrayList<>(0);

  Frame(long id, int pid, long pts, long firstPacket, FrameType type, boolean key) {
    this.id = id;
    this.pid = pid;
    this.pts = pts;
    this.firstPacket = firstPacket;
    this.lastPacket = firstPacket;
    this.type = type;
    this.key = key;
  }

  /** Counts from 0 in order of announcement, across all PIDs. */
  public long id() {
    return id;
  }

  public int pid() {
    return pid;
  }

  public FrameType type() {
    return type;
  }

  /** Tells whether a GOP starts here: a decoder can begin at this frame. */
  public boolean isKey() {
    return key;
  }

  /** Tells whether later frames may refer to this one. */
  public boolean isReference() {
    return reference;
  }

  /** Returns the presentation time in 90 kHz ticks, or -1 if the stream gives none. */
  public long pts() {
    return pts;
  }

  /** Returns a number that sorts the frames of a PID as they are shown. Ties go by {@link #id}. */
  public long displayOrder() {
    return displayOrder;
  }

  void setDisplayOrder(long order) {
    displayOrder = order;
  }

  /**
   * Returns the number of the TS packet where the frame starts, with its PES header and the units
   * before its first slice. Neighbouring frames may share a packet.
   */
  public long firstPacket() {
    return firstPacket;
  }

  /** Returns the number of the last TS packet of this PID that carries part of the frame. */
  public long lastPacket() {
    return lastPacket;
  }

  /**
   * Returns the ids of the earlier frames that this one directly depends on. The loss of a frame
   * damages all that reach it this way.
   */
  public long[] references() {
    return references.clone();
  }

  /**
   * Returns frames from before an intra refresh that is under way. Their damage still shows in this
   * frame, but the refresh washes it out, so it is not passed on.
   */
  public long[] fadingReferences() {
    return fadingReferences;
  }

  /**
   * Returns the versions of the headers that must have arrived, whatever became of their frames.
   */
  long[] neededHeaders() {
    return neededHeaders;
  }

  public List<Carried> carried() {
    return carried;
  }

  void extendTo(long packet) {
    lastPacket = Math.max(lastPacket, packet);
  }

  public void raiseType(FrameType sliceType) {
    if (sliceType.compareTo(type) > 0) {
      type = sliceType;
    }
  }

  public void markReference() {
    reference = true;
  }

  /** Ignores negative ids, which stand for frames that the stream never carried, and its own. */
  public void refer(long frameId) {
    if (frameId >= 0 && frameId < id) {
      references = with(references, frameId);
    }
  }

  void referFading(long frameId) {
    if (frameId >= 0 && frameId < id) {
      fadingReferences = with(fadingReferences, frameId);
    }
  }

  public void need(long version) {
    if (version >= 0) {
      neededHeaders = with(neededHeaders, version);
    }
  }

  private static long[] with(long[] ids, long added) {
    for (long present : ids) {
      if (present == added) {
        return ids;
      }
    }
    if (ids.length == MAX_IDS) {
      return ids;
    }
    long[] longer = Arrays.copyOf(ids, ids.length + 1);
    longer[ids.length] = added;
    return longer;
  }

  @Override
  public String toString() {
    return "%s frame %d in packets %d-%d, after %s"
        .formatted(type, id, firstPacket, lastPacket, Arrays.toString(references));
  }
}
