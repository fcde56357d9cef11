package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/**
 * Gives presentation times to video that has only decoding times, as from a raw stream or an AVI
 * file. The frames' own headers tell the order in which they are shown, and the frames take the
 * decoding times in that order, late enough that none is shown before it is decoded.
 *
 * <p>Each picture must start a PES packet that has both timestamps. The PTS is overwritten.
 */
public final class Retimer implements TsSink {
  /** A decoder holds back 16 frames at most. Twice that also shows how deep the reordering is. */
  private static final int LOOK_AHEAD_FRAMES = 32;

  /** 48 MB. Beyond it, frames are timed with what is known. */
  private static final int MAX_HELD_PACKETS = 1 << 18;

  private static final Comparator<Picture> AS_SHOWN =
      Comparator.<Picture>comparingLong(picture -> picture.displayOrder)
          .thenComparingLong(picture -> picture.number);

  private final TsSink sink;
  private final StreamAnalyzer analyzer = new StreamAnalyzer(this::addFrame);
  private final Map<Integer, Track> tracks = new HashMap<>();
  private final Queue<Held> held = new ArrayDeque<>();

  public Retimer(TsSink sink) {
    this.sink = sink;
  }

  @Override
  public void accept(byte[] bytes, int offset) {
    Held packet = new Held(Arrays.copyOfRange(bytes, offset, offset + PACKET_BYTES));
    held.add(packet);
    int pid = TsPacket.pid(bytes, offset);
    if (analyzer.isVideo(pid) || analyzer.isMpeg4(pid)) {
      Track track = tracks.computeIfAbsent(pid, unused -> new Track());
      if (packet.hasBothTimes()) {
        track.startPes(packet);
      }
      if (analyzer.isMpeg4(pid)) {
        track.mpeg4.accept(bytes, offset);
      }
    }
    analyzer.accept(bytes, offset);
    if (held.size() > MAX_HELD_PACKETS) {
      tracks.values().forEach(Track::finish);
    }
    release();
  }

  /** Ends the stream, and puts out all that is held. */
  public void finish() {
    analyzer.finish();
    tracks.values().forEach(Track::finish);
    release();
  }

  private void addFrame(Frame frame) {
    Track track = tracks.get(frame.pid());
    if (track != null) {
      track.addFrame(frame.displayOrder());
    }
  }

  private void release() {
    while (!held.isEmpty() && !held.element().awaitsTime) {
      sink.accept(held.remove().bytes, 0);
    }
  }

  private static final class Held {
    final byte[] bytes;
    boolean awaitsTime;

    Held(byte[] bytes) {
      this.bytes = bytes;
    }

    boolean hasBothTimes() {
      return TsPacket.startsUnit(bytes, 0)
          && PesHeader.hasBothTimes(bytes, TsPacket.payloadStart(bytes, 0), PACKET_BYTES);
    }

    long dts() {
      return PesHeader.dts(bytes, TsPacket.payloadStart(bytes, 0), PACKET_BYTES);
    }

    void showAfter(long ticks) {
      PesHeader.setPts(bytes, TsPacket.payloadStart(bytes, 0), dts() + ticks);
      awaitsTime = false;
    }
  }

  /**
   * A frame, its place in decoding order, and the starts of its PES packets: one for each field.
   */
  private static final class Picture {
    final long displayOrder;
    final long number;
    final List<Held> starts = new ArrayList<>(1);

    Picture(long displayOrder, long number) {
      this.displayOrder = displayOrder;
      this.number = number;
    }
  }

  /** The frames of one PID that have no time yet. */
  private static final class Track {
    final Mpeg4Order mpeg4 = new Mpeg4Order(this::addFrame);
    private final List<Picture> waiting = new ArrayList<>();

    /** The decoding times of the frames from number {@link #nextSlot} on. */
    private final Queue<Long> slots = new ArrayDeque<>();

    /** The PES packets that began since the last frame did. */
    private final List<Held> unclaimed = new ArrayList<>();

    private long frames;
    private long nextSlot;
    private long lastDts;
    private long frameTicks;
    private long lastPts;

    void startPes(Held packet) {
      settleUnclaimed();
      packet.awaitsTime = true;
      unclaimed.add(packet);
    }

    void addFrame(long displayOrder) {
      if (unclaimed.isEmpty()) {
        return;
      }
      Picture picture = new Picture(displayOrder, frames);
      picture.starts.addAll(unclaimed);
      unclaimed.clear();
      long dts = picture.starts.get(0).dts();
      frameTicks = frames == 0 ? 0 : dts - lastDts;
      lastDts = dts;
      if (frames++ >= nextSlot) {
        slots.add(dts);
      }
      if (waiting.size() == LOOK_AHEAD_FRAMES) {
        showNext();
      }
      waiting.add(picture);
    }

    void finish() {
      settleUnclaimed();
      while (!waiting.isEmpty()) {
        showNext();
      }
    }

    /** A PES packet in which no frame began has the second field of the frame before it. */
    private void settleUnclaimed() {
      if (waiting.isEmpty()) {
        unclaimed.forEach(start -> start.showAfter(0));
      } else {
        waiting.get(waiting.size() - 1).starts.addAll(unclaimed);
      }
      unclaimed.clear();
    }

    private void showNext() {
      for (long skipped = slotsToSkip(); skipped > 0; skipped--) {
        takeSlot();
      }
      Picture first = Collections.min(waiting, AS_SHOWN);
      waiting.remove(first);
      long ticks = takeSlot() - first.starts.get(0).dts();
      first.starts.forEach(start -> start.showAfter(ticks));
    }

    /** Returns by how many frames the display must fall back for all that wait to be in time. */
    private long slotsToSkip() {
      long slot = nextSlot;
      long most = 0;
      for (Picture picture : waiting.stream().sorted(AS_SHOWN).toList()) {
        most = Math.max(most, picture.number - slot++);
      }
      return most;
    }

    /** The last frames are shown after the last decoding time, at the latest frame rate. */
    private long takeSlot() {
      nextSlot++;
      lastPts = slots.isEmpty() ? lastPts + frameTicks : slots.remove();
      return lastPts;
    }
  }
}
