package io.mendcast.codec.frames;

import io.mendcast.codec.frames.VideoParser.Role;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives the frames of one PID their packets and their time. The scanner says where units lie, and
 * the parser says which of them start a frame.
 */
public final class FrameAssembler {
  private static final long NONE = -1;

  /** H.264 has 32 ids for an SPS and 256 for a PPS. */
  private static final int MAX_CARRIED = 288;

  private final int pid;
  private final FrameAnnouncer announcer;
  private final List<Frame.Carried> carried = new ArrayList<>();
  private @Nullable Frame current;
  private boolean announced = true;

  /** Whether the bytes now flowing are known to belong to the current frame. */
  private boolean inCurrent;

  /** Where the units began that wait for their picture. */
  private long waitingPacket = NONE;

  private long unitFirstPacket = NONE;
  private long unitLastPacket;
  private long pesPts = NONE;
  private long unitPts = NONE;

  /** Counts the points where the codec's picture order starts again. */
  private long sequence;

  /** Watches for sets that never come, because they were sent once before the input was joined. */
  private final RepeatWatch missingSets = new RepeatWatch();

  private final Set<RepeatWatch> unrepeatedSets = new HashSet<>();

  public FrameAssembler(int pid, FrameAnnouncer announcer) {
    this.pid = pid;
    this.announcer = announcer;
  }

  public boolean hasBegun() {
    return unitFirstPacket != NONE;
  }

  void startPes(long pts) {
    if (pts != NONE) {
      pesPts = pts;
    }
  }

  void startUnit(long firstPacket, long previousUnitLastPacket) {
    reach(previousUnitLastPacket);
    unitFirstPacket = firstPacket;
    unitPts = pesPts;
  }

  void classifyUnit(Role role) {
    if (role != Role.ATTACHED && role != Role.SKIPPED) {
      inCurrent = false;
      if (waitingPacket == NONE) {
        waitingPacket = unitFirstPacket;
      }
    }
  }

  /** Notes that the current unit has bytes in this packet. */
  void touch(long packet) {
    unitLastPacket = packet;
  }

  /** Extends the current frame to this packet, if its bytes are still flowing. */
  void reach(long packet) {
    if (inCurrent && current != null) {
      current.extendTo(packet);
    }
  }

  /** Starts a frame with the current unit. The parser fills it in, then calls {@link #commit}. */
  public Frame startFrame(FrameType type, boolean key) {
    long first = waitingPacket == NONE ? unitFirstPacket : waitingPacket;
    current = new Frame(announcer.nextFrameId(), pid, unitPts, first, type, key);
    announced = false;
    return current;
  }

  /**
   * Gives a frame its place in the display by its picture order count.
   *
   * @param restarts whether the count starts again, so that all earlier frames are shown before it
   */
  public void place(Frame frame, int pictureOrder, boolean restarts) {
    sequence += restarts ? 1 : 0;
    frame.setDisplayOrder((sequence << 32) + pictureOrder);
  }

  /** Notes a frame whose header could not be read, as when its parameter sets are missing. */
  public void placeUnparsed(Frame frame) {
    place(frame, 0, true);
    if (missingSets.isOverdueAt(frame)) {
      announcer.setsAreNotRepeated();
    }
  }

  /** Notes that a frame has a parameter set that it needs. */
  void noteUse(RepeatWatch set, Frame frame) {
    missingSets.noteCopy();
    if (set.isOverdueAt(frame)) {
      announcer.setsAreNotRepeated();
    }
    if (frame.isKey() && set.wasNeverRepeated()) {
      unrepeatedSets.add(set);
    }
  }

  /** Ends the stream, which may have been too short for a parameter set to become overdue. */
  public void finish() {
    if (unrepeatedSets.stream().anyMatch(RepeatWatch::wasNeverRepeated)) {
      announcer.setsAreNotRepeated();
    }
  }

  /** Adds the current unit and those that waited to the latest frame, and announces a new one. */
  public void commit() {
    Frame frame = current;
    if (frame == null) {
      return;
    }
    frame.extendTo(unitLastPacket);
    if (!carried.isEmpty() && frame.carried().size() < MAX_CARRIED) {
      frame.carried().addAll(carried);
    }
    carried.clear();
    inCurrent = true;
    waitingPacket = NONE;
    if (pesPts == unitPts) {
      pesPts = NONE;
    }
    if (!announced) {
      announced = true;
      announcer.announce(frame);
    }
  }

  public long newVersion() {
    return announcer.nextVersion();
  }

  /** Notes that the current unit is a copy of this version of a header. */
  public void carry(long version) {
    if (carried.size() < MAX_CARRIED) {
      carried.add(new Frame.Carried(version, unitFirstPacket, unitLastPacket));
    }
  }
}
