package io.mendcast.codec.splice;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.multiplex.ProgramMap;
import io.mendcast.codec.multiplex.TableWriter;
import io.mendcast.codec.splice.WatchedStream.Packet;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import java.util.HashMap;
import java.util.Map;

/**
 * Puts out the packets of the input on air. Until the first change they are left as they are. From
 * then on they get the PIDs, times and continuity counters that follow on from what went before.
 * The times of a multiplex, or of a scrambled program, cannot be moved, and only get the mark.
 */
final class Splicer {
  /** One PID of the output. */
  private static final class Track {
    /** Whether the input's packets pass. That begins at the start of a PES packet or section. */
    boolean open;

    int counterShift;

    /** What its PES packet still lacks, if that states a length. */
    int bytesToCome;

    final SoundEnd end = new SoundEnd();

    /** Its last PCR, unless the next is to be marked as a discontinuity. */
    long lastPcr = Ticks.NONE;
  }

  private final TsSink sink;
  private final WatchedStream main;
  private final TableWriter writer;
  private final OutputTables tables;
  private final Restamper times = new Restamper();
  private final Map<Integer, Track> tracks = new HashMap<>();

  /** A copy of the packet in hand. */
  private final byte[] packet = new byte[PACKET_BYTES];

  private WatchedStream from;
  private boolean spliced;
  private boolean hasFrames;
  private boolean awaitsAnchor;
  private boolean closing;

  /** When the first frame since the change is shown, until a later one has passed. */
  private long firstPts = Ticks.NONE;

  Splicer(WatchedStream main, TsSink sink) {
    this.main = main;
    this.sink = sink;
    from = main;
    writer = new TableWriter(sink);
    tables = new OutputTables(writer, main);
  }

  /** Changes to another input, whose next packet begins a key frame. */
  void begin(WatchedStream next) {
    if (!spliced && (hasFrames || main.isScrambled())) {
      tables.adopt(main);
    }
    spliced = true;
    from = next;
    closing = false;
    awaitsAnchor = true;
    firstPts = Ticks.NONE;
    breakTracks();
    tables.follow(next);
    tables.write(next);
  }

  /** From now on, lets the input only complete the frames that it has begun. */
  void close() {
    closing = true;
  }

  /** Tells whether all that has gone out since {@link #close} is whole. */
  boolean isClosed() {
    Track lead = track(tables.pidOf(from, from.leadPid()));
    return !lead.open && tracks.values().stream().noneMatch(at -> at.open && at.bytesToCome > 0);
  }

  void accept(Packet next, long nowNanos) {
    System.arraycopy(next.bytes(), 0, packet, 0, PACKET_BYTES);
    int pid = TsPacket.pid(packet, 0);
    if (from == main) {
      tables.noteMain(packet);
    }
    if (!spliced || pid == TsPacket.NULL_PID) {
      send(pid == from.leadPid(), nowNanos);
      return;
    }
    ProgramMap program = from.program();
    if (tables.follow(from) || (pid == 0 && TsPacket.startsUnit(packet, 0))) {
      tables.write(from);
    }
    if (program != null && !from.isScrambled()) {
      anchorIfDue(next, program, nowNanos);
    } else if (times.stop() || awaitsAnchor) {
      awaitsAnchor = false;
      breakTracks();
    }
    boolean table = program != null && (pid == 0 || pid == program.program().pmtPid());
    int out = tables.pidOf(from, pid);
    if (out == PidMap.DROPPED || awaitsAnchor) {
      return;
    }
    TsPacket.putPid(packet, 1, out);
    times.restamp(packet);
    boolean marks = marksClock(track(out), TsPacket.pcr(packet, 0));
    if (!table && passes(track(out), pid == from.leadPid(), nowNanos)) {
      TsPacket.setContinuity(packet, 0, TsPacket.continuity(packet, 0) + track(out).counterShift);
      if (marks) {
        TsPacket.markDiscontinuity(packet, 0);
      }
      send(pid == from.leadPid(), nowNanos);
    } else if (TsPacket.pcr(packet, 0) >= 0) {
      writer.writePcr(out, TsPacket.pcr(packet, 0), marks);
    }
  }

  private void anchorIfDue(Packet next, ProgramMap program, long nowNanos) {
    long dts = TsPacket.pid(packet, 0) == from.leadPid() ? Ticks.dts(packet) : Ticks.NONE;
    if (dts == Ticks.NONE || closing || !(awaitsAnchor || times.jumps(dts, nowNanos))) {
      return;
    }
    awaitsAnchor = false;
    times.anchor(dts, Ticks.pts(packet), nowNanos);
    firstPts = times.shifted(Ticks.pts(packet));
    breakTracks();
    // The mark must come before the first time that goes by the new clock (2.4.3.5).
    if (TsPacket.pcr(packet, 0) < 0
        && next.clockLead() != Ticks.NONE
        && program.pcrPid() != TsPacket.NULL_PID) {
      int out = tables.pidOf(from, program.pcrPid());
      long pcr = times.shifted(dts - next.clockLead()) * Ticks.PCR_A_TICK;
      writer.writePcr(out, pcr, marksClock(track(out), pcr));
    }
  }

  private void breakTracks() {
    for (Track track : tracks.values()) {
      track.open = false;
      track.lastPcr = Ticks.NONE;
    }
  }

  private static boolean marksClock(Track track, long pcr) {
    if (pcr < 0) {
      return false;
    }
    long last = track.lastPcr;
    track.lastPcr = pcr / Ticks.PCR_A_TICK;
    return last == Ticks.NONE || Ticks.after(track.lastPcr, last) < 0;
  }

  private boolean passes(Track track, boolean leads, long nowNanos) {
    if (TsPacket.startsUnit(packet, 0) && TsPacket.hasPayload(packet, 0)) {
      boolean wanted = !closing && !isTooEarly(track, leads, nowNanos);
      if (wanted && !track.open) {
        // A fixed shift keeps the input's own losses visible.
        track.counterShift =
            writer.nextContinuity(TsPacket.pid(packet, 0)) - TsPacket.continuity(packet, 0);
      }
      track.open = wanted;
    }
    return track.open;
  }

  private boolean isTooEarly(Track track, boolean leads, long nowNanos) {
    long pts = Ticks.pts(packet);
    if (pts == Ticks.NONE || from.program() == null) {
      return false;
    }
    if (leads) {
      // In an open GOP, frames that are shown before the key frame need others that never came.
      long ahead = firstPts == Ticks.NONE ? 0 : Ticks.after(pts, firstPts);
      firstPts = ahead > 0 ? Ticks.NONE : firstPts;
      return ahead < 0;
    }
    return !track.open && track.end.isOverlappedBy(pts, nowNanos);
  }

  private void send(boolean leads, long nowNanos) {
    Track track = track(TsPacket.pid(packet, 0));
    int start = TsPacket.payloadStart(packet, 0);
    long pts = Ticks.pts(packet);
    if (pts != Ticks.NONE) {
      track.bytesToCome = 6 + TsPacket.uint16(packet, start + 4);
      track.end.note(pts, track.bytesToCome, nowNanos);
    }
    track.bytesToCome = Math.max(0, track.bytesToCome - (PACKET_BYTES - start));
    if (leads && Ticks.dts(packet) != Ticks.NONE) {
      hasFrames = true;
      times.noteFrame(Ticks.dts(packet), pts, nowNanos);
    }
    writer.follow(packet, 0);
    sink.accept(packet, 0);
  }

  private Track track(int pid) {
    return tracks.computeIfAbsent(pid, first -> new Track());
  }
}
