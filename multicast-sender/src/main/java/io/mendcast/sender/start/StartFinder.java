package io.mendcast.sender.start;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TsPacket;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a player can begin: at the last PAT and PMT before a key frame that has its parameter
 * sets with it. It follows the first video that the tables list. Without one, any tables will do.
 */
final class StartFinder {
  private static final int PAT_PID = 0;
  private static final long NONE = -1;

  /** A PAT in the packet at a position, and a PMT after it that begins in a TS packet. */
  private record Tables(long position, long pmtTs) {}

  private final Supplier<List<Program>> programs;
  private final KeptStream kept;
  private long nextTs;
  private long patPosition = NONE;
  private long videoPid = NONE;
  private long parameterSetsTs = NONE;
  private @Nullable Frame keyFrame;
  private @Nullable Tables tables;

  /** A frame is told of at its first slice, and newer tables may have come since it began. */
  private @Nullable Tables tablesBefore;

  StartFinder(Supplier<List<Program>> programs, KeptStream kept) {
    this.programs = programs;
    this.kept = kept;
  }

  /** Takes a key frame, before the TS packet that has shown it to be one. */
  void handleKeyFrame(Frame frame) {
    keyFrame = frame.pid() == videoPid ? frame : keyFrame;
  }

  /** Takes each TS packet, with the position of the packet in which it begins. */
  void handleTsPacket(byte[] bytes, int offset, Content content, long position, long nowNanos) {
    long ts = nextTs++;
    if (content == Content.PARAMETER_SETS && TsPacket.pid(bytes, offset) == videoPid) {
      parameterSetsTs = ts;
    } else if (content == Content.TABLE) {
      handleTable(bytes, offset, ts, position, nowNanos);
    }
    if (keyFrame != null) {
      long firstTs = keyFrame.firstPacket();
      Tables before = tables != null && tables.pmtTs < firstTs ? tables : tablesBefore;
      if (before != null && before.pmtTs < firstTs && parameterSetsTs >= firstTs) {
        kept.addStart(before.position, nowNanos);
      }
      keyFrame = null;
    }
  }

  private void handleTable(byte[] bytes, int offset, long ts, long position, long nowNanos) {
    int pid = TsPacket.pid(bytes, offset);
    boolean begins = TsPacket.startsUnit(bytes, offset);
    Program leading = followTables();
    if (begins && pid == PAT_PID) {
      patPosition = position;
      if (tables == null) {
        kept.expectStartsFrom(position);
      }
    } else if (begins && leading != null && pid == leading.pmtPid() && patPosition != NONE) {
      tablesBefore = tables;
      tables = new Tables(patPosition, ts);
      kept.expectStartsFrom((tablesBefore != null ? tablesBefore : tables).position);
      if (videoPid == NONE) {
        kept.addStart(patPosition, nowNanos);
      }
    }
  }

  /** Returns the program with the first video, or else the first that has any stream. */
  private @Nullable Program followTables() {
    Program leading = null;
    videoPid = NONE;
    for (Program program : programs.get()) {
      for (Program.Stream stream : program.streams()) {
        if (stream.content() == Content.VIDEO) {
          videoPid = stream.pid();
          return program;
        }
        leading = leading != null ? leading : program;
      }
    }
    return leading;
  }
}
