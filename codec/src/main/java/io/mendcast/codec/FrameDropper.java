package io.mendcast.codec;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import org.jspecify.annotations.Nullable;

/**
 * Passes a stream on, but for those frames that no other refers to and that its owner wants left
 * out. It holds nothing back, so it can drop only a frame that has a PES packet to itself, and that
 * shows what it is in its first TS packet.
 *
 * <p>What comes out is a valid stream. The continuity counters are renumbered, since VLC and
 * GStreamer take a gap for a loss and discard the frames around it. A PCR in a dropped frame goes
 * on in a packet of its own.
 */
public final class FrameDropper implements TsSink {
  /** Decides on each frame that could go. */
  public interface Policy {
    /** Returns whether to drop a frame, given the usual size of such frames on its PID. */
    boolean drops(double usualBytes);

    /** Takes note of a TS packet that was left out. */
    void dropped();
  }

  private static final class Track {
    long pesStart = -1;
    long lastFrameStart = -1;
    boolean spare;
    boolean dropping;
    int bytes;
    double usualBytes;

    /** By how much the continuity counter is set back: the payloads left out so far, modulo 16. */
    int counterShift;

    boolean lastPayloadDropped;

    /**
     * Whether a frame has started inside a PES packet, so that dropping one could harm the next.
     */
    boolean packed;
  }

  private final StreamAnalyzer analyzer = new StreamAnalyzer(this::onFrame);
  private final @Nullable Track[] tracks = new Track[TsPacket.PID_COUNT];
  private final Policy policy;
  private final TsSink sink;
  private final byte[] rewritten = new byte[TsFramer.PACKET_BYTES];
  private long packet = -1;
  private boolean startsUnit;
  private @Nullable Frame announced;

  public FrameDropper(Policy policy, TsSink sink) {
    this.policy = policy;
    this.sink = sink;
  }

  @Override
  public void accept(byte[] bytes, int offset) {
    packet++;
    announced = null;
    startsUnit = TsPacket.startsUnit(bytes, offset);
    Content content = analyzer.accept(bytes, offset);
    int pid = TsPacket.pid(bytes, offset);
    Track track = analyzer.isVideo(pid) ? track(pid) : tracks[pid];
    if (track == null) {
      sink.accept(bytes, offset);
    } else if (TsPacket.hasPayload(bytes, offset) && takePayload(track, content, bytes, offset)) {
      leaveOut(track, bytes, offset);
    } else if (track.counterShift == 0) {
      sink.accept(bytes, offset);
    } else {
      sink.accept(renumbered(track, bytes, offset), 0);
    }
  }

  /** Follows a packet that has a payload, and returns whether to leave the payload out. */
  private boolean takePayload(Track track, Content content, byte[] bytes, int offset) {
    if (content == Content.OTHER && analyzer.isVideo(TsPacket.pid(bytes, offset))) {
      // A duplicate repeats its original's counter, and shares its fate.
      return track.lastPayloadDropped;
    }
    boolean drops = drops(track, content, bytes, offset);
    if (drops) {
      track.counterShift = (track.counterShift + 1) & 0x0F;
    } else if (track.lastPayloadDropped && !startsUnit) {
      // The rest of a PES packet whose start is gone. A gap keeps it from joining the one before.
      track.counterShift = (track.counterShift - 1) & 0x0F;
    }
    track.lastPayloadDropped = drops;
    return drops;
  }

  private void leaveOut(Track track, byte[] bytes, int offset) {
    if (TsPacket.pcr(bytes, offset) < 0) {
      policy.dropped();
    } else {
      TsPacket.keepOnlyPcr(renumbered(track, bytes, offset), 0);
      sink.accept(rewritten, 0);
    }
  }

  private byte[] renumbered(Track track, byte[] bytes, int offset) {
    System.arraycopy(bytes, offset, rewritten, 0, rewritten.length);
    TsPacket.setContinuity(rewritten, 0, TsPacket.continuity(bytes, offset) - track.counterShift);
    return rewritten;
  }

  private boolean drops(Track track, Content content, byte[] bytes, int offset) {
    boolean plain = content == Content.VIDEO && !TsPacket.marksDiscontinuity(bytes, offset);
    if (startsUnit) {
      if (track.spare) {
        track.usualBytes += (track.bytes - track.usualBytes) / (track.usualBytes == 0 ? 1 : 8);
      }
      track.pesStart = packet;
      track.bytes = 0;
      track.spare =
          plain
              && announced != null
              && announced.firstPacket() == packet
              && !announced.isReference();
      track.dropping =
          track.spare && !track.packed && track.usualBytes > 0 && policy.drops(track.usualBytes);
    }
    track.bytes = Math.min(Integer.MAX_VALUE / 2, track.bytes + TsFramer.PACKET_BYTES);
    return track.dropping && plain && !track.packed;
  }

  private void onFrame(Frame frame) {
    Track track = track(frame.pid());
    boolean startsPes =
        frame.firstPacket() == track.pesStart || (frame.firstPacket() == packet && startsUnit);
    track.packed |=
        track.pesStart >= 0 && (!startsPes || frame.firstPacket() == track.lastFrameStart);
    track.lastFrameStart = frame.firstPacket();
    announced = frame;
  }

  private Track track(int pid) {
    Track track = tracks[pid];
    if (track == null) {
      track = new Track();
      tracks[pid] = track;
    }
    return track;
  }
}
