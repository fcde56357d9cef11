package io.mendcast.codec.multiplex;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.multiplex.Services.Service;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Makes a stream of one program out of a multiplex. The program's tracks, clock and keys pass as
 * they are. It gets a PAT, a PMT and an SDT of its own, its part of the guide, and the time of day.
 */
public final class ProgramCutter implements TsSink {
  private static final int PAT_PID = 0x00;
  private static final int CAT_PID = 0x01;
  private static final int EIT_PID = 0x12;
  private static final int TIME_PID = 0x14;
  private static final int CAT = 0x01;

  /** 12 MB, which is 2 s at 50 Mbit/s. A name may take so long to come. */
  private static final int MAX_EARLY_PACKETS = 1 << 16;

  /** After so many PATs, some 5 s of them, the tables are not late: the program is not there. */
  private static final int MAX_EARLY_PATS = 50;

  /** What came before the tables goes out this much faster than it came, and not all at once. */
  private static final int CATCH_UP_SPEED = 4;

  /** A PAT comes at least every 0.5 s, and an SDT must every 2 s (ETSI TR 101 290, 5.2). */
  private static final int PATS_AN_SDT = 4;

  /** A multiplex that has had so many PATs, some 2.5 s of them, and no SDT, is given one. */
  private static final int PATS_WITHOUT_SDT = 25;

  private final TsSink sink;
  private final ProgramFinder finder;
  private final TableWriter writer;
  private final SectionReader guide = new SectionReader(this::readGuide);
  private final SectionReader access = new SectionReader(this::readCat);
  private final Queue<byte[]> early = new ArrayDeque<>();
  private final BitSet passed = new BitSet();
  private final BitSet pictureAndSound = new BitSet();
  private final BitSet scrambled = new BitSet();
  private @Nullable ProgramMap program;
  private boolean begun;
  private long earlyPats;
  private long pats;
  private long packetsPassed;

  public ProgramCutter(ProgramChoice choice, TsSink sink) {
    this.sink = sink;
    finder = new ProgramFinder(choice);
    writer = new TableWriter(sink);
  }

  @Override
  public void accept(byte[] bytes, int offset) {
    if (begun && early.isEmpty()) {
      cut(bytes, offset);
      return;
    }
    // The first frames may come before the tables that tell whose they are.
    if (begun || (!finder.accept(bytes, offset) && earlyPats <= MAX_EARLY_PATS)) {
      early.add(Arrays.copyOfRange(bytes, offset, offset + PACKET_BYTES));
    } else if (startsPat(bytes, offset) && ++earlyPats > MAX_EARLY_PATS) {
      early.clear();
    }
    if (!begun && finder.found() != null) {
      begun = true;
      followTables();
    } else if (!begun && early.size() > MAX_EARLY_PACKETS) {
      early.remove();
    }
    for (int i = 0; begun && i < CATCH_UP_SPEED && !early.isEmpty(); i++) {
      cut(early.remove(), 0);
    }
  }

  /** Puts out what is still held, at the end of the stream. */
  public void finish() {
    while (begun && !early.isEmpty()) {
      cut(early.remove(), 0);
    }
  }

  /** Returns how many packets of the program's own have passed. */
  public long packetsPassed() {
    return packetsPassed;
  }

  /** Tells whether the program has ever been found. */
  public boolean hasBegun() {
    return begun;
  }

  /** Says, after an input's name, why the program is not found, while that is so. */
  public Optional<String> whyNotFound() {
    return finder.found() != null ? Optional.empty() : Optional.of(finder.whyNotFound());
  }

  /** Tells whether the program's picture or sound is scrambled just now. */
  public boolean isScrambled() {
    return scrambled.intersects(pictureAndSound);
  }

  private void cut(byte[] bytes, int offset) {
    int pid = TsPacket.pid(bytes, offset);
    boolean table = finder.accept(bytes, offset);
    if (table) {
      followTables();
    }
    ProgramMap now = program;
    if (now == null) {
      return;
    }
    if (passed.get(pid) && !table) {
      pass(pid, bytes, offset);
    } else if (!TsPacket.hasError(bytes, offset)) {
      takeShareOf(now, pid, bytes, offset);
    }
  }

  private void pass(int pid, byte[] bytes, int offset) {
    if (TsPacket.hasPayload(bytes, offset) && !TsPacket.hasError(bytes, offset)) {
      scrambled.set(pid, TsPacket.isScrambled(bytes, offset));
    }
    packetsPassed++;
    sink.accept(bytes, offset);
  }

  /** Takes from a PID that serves other programs too. */
  private void takeShareOf(ProgramMap now, int pid, byte[] bytes, int offset) {
    if (pid == now.pcrPid() && TsPacket.pcr(bytes, offset) >= 0) {
      writer.writePcr(pid, TsPacket.pcr(bytes, offset), TsPacket.marksDiscontinuity(bytes, offset));
    } else if (startsPat(bytes, offset)) {
      writeTables(now, ++pats % PATS_AN_SDT == 0);
    } else if (pid == Services.SDT_PID) {
      sdt(now).filter(sdt -> !writer.isUnchanged(sdt)).ifPresent(this::writeSdt);
    } else if (pid == EIT_PID) {
      guide.accept(bytes, offset);
    } else if (pid == CAT_PID) {
      access.accept(bytes, offset);
    } else if (pid == TIME_PID) {
      sink.accept(bytes, offset);
    }
  }

  private static boolean startsPat(byte[] bytes, int offset) {
    return TsPacket.pid(bytes, offset) == PAT_PID && TsPacket.startsUnit(bytes, offset);
  }

  @SuppressWarnings("ReferenceEquality") // The finder keeps the object while nothing changes.
  private void followTables() {
    ProgramMap next = finder.found();
    if (next == program) {
      return;
    }
    program = next;
    passed.clear();
    pictureAndSound.clear();
    if (next == null) {
      return;
    }
    next.pids().forEach(passed::set);
    // A clock that is not on one of its tracks may be on one of another program's.
    passed.clear(next.pcrPid());
    for (Program.Stream track : next.program().streams()) {
      passed.set(track.pid(), track.pid() != TsPacket.NULL_PID);
      if (track.content() == Content.VIDEO || track.content() == Content.AUDIO) {
        pictureAndSound.set(track.pid());
      }
    }
    writeTables(next, /* withSdt= */ true);
  }

  private void writeTables(ProgramMap now, boolean withSdt) {
    int pmtPid = now.program().pmtPid();
    byte[] entry =
        ByteBuffer.allocate(4).putInt(now.program().number() << 16 | 0xE000 | pmtPid).array();
    writer.writeTable(PAT_PID, TableWriter.section(0, finder.streamId(), entry));
    writer.writeTable(pmtPid, now.section());
    if (withSdt) {
      sdt(now).ifPresent(this::writeSdt);
    }
  }

  private Optional<byte[]> sdt(ProgramMap now) {
    int number = now.program().number();
    Optional<Service> service = finder.service();
    if (service.isEmpty() && pats >= PATS_WITHOUT_SDT) {
      service = Optional.of(Service.named(number, "Program " + number));
    }
    return service.map(known -> known.table(finder.streamId()));
  }

  private void writeSdt(byte[] sdt) {
    writer.writeTable(Services.SDT_PID, sdt);
  }

  /** Passes the service's present and following events, and its schedule (EN 300 468, 5.2.4). */
  private void readGuide(byte[] section) {
    int table = section[0] & 0xFF;
    if ((table == 0x4E || table >> 4 == 0x5)
        && program != null
        && TsPacket.uint16(section, 3) == program.program().number()) {
      writer.writeSection(EIT_PID, section);
    }
  }

  /** A television's descrambler needs the entitlements (EMMs) that the CAT names. */
  private void readCat(byte[] section) {
    if (section[0] == CAT && program != null && program.hasConditionalAccess()) {
      ProgramMap.pidsInCat(section).stream()
          .filter(pid -> pid > TIME_PID && pid != TsPacket.NULL_PID)
          .forEach(passed::set);
      writer.writeSection(CAT_PID, section);
    }
  }
}
