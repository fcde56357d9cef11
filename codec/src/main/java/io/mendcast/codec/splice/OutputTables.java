package io.mendcast.codec.splice;

import io.mendcast.codec.multiplex.ProgramMap;
import io.mendcast.codec.multiplex.TableWriter;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import org.jspecify.annotations.Nullable;

/**
 * The tables of a spliced program. They give the number and the name of the main input's service,
 * once that has been on air, and the tracks of whichever input is on air now.
 */
final class OutputTables {
  private static final int SDT_PID = 0x11;
  private static final int SDT = 0x42;

  /** A PAT comes at least every 0.5 s, and an SDT must every 2 s. */
  private static final int PATS_AN_SDT = 4;

  private final TableWriter writer;
  private final WatchedStream main;
  private final PidMap pids = new PidMap();
  private final SectionReader sdtReader = new SectionReader(this::readSdt);
  private @Nullable ProgramMap mapped;
  private long rounds;

  // Of the service that the tables name.
  private @Nullable WatchedStream owner;
  private byte[] pat = {};
  private byte @Nullable [] sdt;
  private int number;
  private int pmtPid;

  OutputTables(TableWriter writer, WatchedStream main) {
    this.writer = writer;
    this.main = main;
  }

  /** Notes what players know of a program that has gone out as it is. */
  void adopt(WatchedStream stream) {
    ProgramMap program = stream.program();
    stream.pat().ifPresent(writer::followTable);
    if (program != null) {
      follow(stream);
      writer.followTable(program.section());
    }
  }

  /** Takes up the tables of the input on air, and tells whether they have changed. */
  @SuppressWarnings("ReferenceEquality") // A stream keeps the object while nothing changes.
  boolean follow(WatchedStream stream) {
    ProgramMap program = stream.program();
    if (program == mapped) {
      return false;
    }
    mapped = program;
    if (program == null) {
      pids.clear();
      return true;
    }
    if (stream == main || owner != main) {
      owner = stream;
      pat = stream.pat().orElse(pat);
      number = program.program().number();
      pmtPid = program.program().pmtPid();
    }
    pids.map(program, pmtPid);
    return true;
  }

  /** Returns a PID's place in the output, or {@link PidMap#DROPPED}. */
  int pidOf(WatchedStream stream, int pid) {
    boolean othersService = mapped != null && stream != owner && pid < PidMap.FIRST_FREE_PID;
    return othersService ? PidMap.DROPPED : pids.get(pid);
  }

  /** Takes a packet of the main input, to learn its name. */
  void noteMain(byte[] packet) {
    if (TsPacket.pid(packet, 0) == SDT_PID) {
      sdtReader.accept(packet, 0);
    }
  }

  /** Writes them, unless the input on air has not just one program, and so keeps its own. */
  void write(WatchedStream stream) {
    if (mapped == null || pat.length == 0) {
      return;
    }
    writer.writeTable(0, pat);
    writer.writeTable(pmtPid, mapped.section(number, pids::get));
    if (stream != owner && sdt != null && rounds++ % PATS_AN_SDT == 0) {
      writer.writeSection(SDT_PID, sdt);
    }
  }

  private void readSdt(byte[] section) {
    sdt = section[0] == SDT ? section : sdt;
  }
}
