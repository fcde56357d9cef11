package io.mendcast.codec.frames;

import io.mendcast.codec.frames.VideoParser.Role;
import java.util.ArrayList;
import java.util.List;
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
