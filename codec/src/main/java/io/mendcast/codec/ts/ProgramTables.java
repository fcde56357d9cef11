package io.mendcast.codec.ts;

import static io.mendcast.codec.ts.TsPacket.uint16;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The programs that the PAT and the PMTs describe now (ISO/IEC 13818-1, 2.4.4). A change is told by
 * content, since an encoder that restarts uses the same version numbers again.
 */
public final class ProgramTables {
  static final int MAX_PROGRAMS = 256;

  private static final int PAT_PID = 0;
  private static final int CRC_BYTES = 4;

  /** A program, the PAT section that lists it, its PMT section, and its tracks by PID. */
  private record Entry(
      Program program, int patSection, @Nullable ByteBuffer pmt, Map<Integer, TrackEntry> tracks) {}

  private final Consumer<String> onLimit;
  private final Runnable onChange;
  private final @Nullable SectionReader[] readers = new SectionReader[TsPacket.PID_COUNT];
  private final Map<Integer, byte[]> patSections = new HashMap<>();
  private final Map<Integer, Entry> entries = new TreeMap<>();

  /** {@code onLimit} is told why, whenever some of the tables cannot be followed. */
  public ProgramTables(Consumer<String> onLimit, Runnable onChange) {
    this.onLimit = onLimit;
    this.onChange = onChange;
    readers[PAT_PID] = new SectionReader(this::readPat);
  }

  /** Reads the packet if its PID carries a table, and tells whether it does. */
  public boolean accept(byte[] bytes, int offset) {
    SectionReader reader = readers[TsPacket.pid(bytes, offset)];
    if (reader != null) {
      reader.accept(bytes, offset);
    }
    return reader != null;
  }

  public List<Program> programs() {
    return entries.values().stream().map(Entry::program).toList();
  }

  /** Returns how a program's PMT lists one of its tracks. */
  public TrackEntry entryOf(Program program, Program.Stream track) {
    Entry entry = entries.get(program.number());
    TrackEntry found = entry == null ? null : entry.tracks().get(track.pid());
    return found != null ? found : new TrackEntry(0, "");
  }

  /** Returns a program's sound: the main tracks as they are listed, and then the others. */
  public List<Program.Stream> soundOf(Program program) {
    return program.streams().stream()
        .filter(track -> track.content() == Content.AUDIO)
        .sorted(Comparator.comparing(track -> entryOf(program, track).specialUse().isPresent()))
        .toList();
  }

  /** Returns the section of a program's PMT, if that has been seen. */
  public Optional<ByteBuffer> pmtOf(int number) {
    return Optional.ofNullable(entries.get(number))
        .map(Entry::pmt)
        .map(ByteBuffer::asReadOnlyBuffer);
  }

  /** Returns the first section of the PAT, if that has been seen. */
  public Optional<byte[]> pat() {
    return Optional.ofNullable(patSections.get(0)).map(byte[]::clone);
  }

  /** Tells whether the PAT and every PMT that it lists have been seen. */
  public boolean isComplete() {
    return !entries.isEmpty() && entries.values().stream().allMatch(e -> e.pmt() != null);
  }

  private void readPat(byte[] section) {
    int number = section[6] & 0xFF;
    int last = section[7] & 0xFF;
    if (section[0] != 0x00 || Arrays.equals(patSections.put(number, section), section)) {
      return;
    }
    Map<Integer, Entry> before = new HashMap<>(entries);
    patSections.keySet().removeIf(other -> other > last);
    entries.values().removeIf(e -> e.patSection() == number || e.patSection() > last);
    for (int at = 8; at + 4 <= section.length - CRC_BYTES; at += 4) {
      int program = uint16(section, at);
      int pid = uint16(section, at + 2) & 0x1FFF;
      if (program == 0 || pid == PAT_PID || pid == TsPacket.NULL_PID) {
        continue;
      }
      if (entries.size() == MAX_PROGRAMS) {
        onLimit.accept("the stream has more than " + MAX_PROGRAMS + " programs");
        break;
      }
      Entry old = before.get(program);
      entries.put(
          program,
          old != null && old.program().pmtPid() == pid
              ? new Entry(old.program(), number, old.pmt(), old.tracks())
              : new Entry(new Program(program, pid, List.of()), number, null, Map.of()));
    }
    listenToPmts(before);
    onChange.run();
  }

  private void listenToPmts(Map<Integer, Entry> before) {
    Map<Integer, SectionReader> kept = new HashMap<>();
    for (Entry entry : entries.values()) {
      int pid = entry.program().pmtPid();
      SectionReader reader = readers[pid];
      kept.put(pid, reader != null ? reader : new SectionReader(pmt -> readPmt(pid, pmt)));
    }
    before.values().forEach(entry -> readers[entry.program().pmtPid()] = null);
    kept.forEach((pid, reader) -> readers[pid] = reader);
  }

  private void readPmt(int pid, byte[] section) {
    int number = uint16(section, 3);
    Entry entry = entries.get(number);
    if (section[0] != 0x02
        || entry == null
        || entry.program().pmtPid() != pid
        || ByteBuffer.wrap(section).equals(entry.pmt())) {
      return;
    }
    int end = section.length - CRC_BYTES;
    int at = Math.min(end, 12 + (uint16(section, 10) & 0xFFF));
    boolean bluRay = StreamTypes.isBluRay(section, 12, at);
    List<Program.Stream> streams = new ArrayList<>();
    Map<Integer, TrackEntry> tracks = new HashMap<>();
    while (at + 5 <= end) {
      int next = Math.min(end, at + 5 + (uint16(section, at + 3) & 0xFFF));
      int streamPid = uint16(section, at + 1) & 0x1FFF;
      streams.add(
          StreamTypes.describe(streamPid, section[at] & 0xFF, bluRay, section, at + 5, next));
      String descriptors = HexFormat.of().formatHex(section, at + 5, next);
      tracks.put(streamPid, new TrackEntry(section[at] & 0xFF, descriptors));
      at = next;
    }
    Program program = new Program(number, pid, List.copyOf(streams));
    entries.put(number, new Entry(program, entry.patSection(), ByteBuffer.wrap(section), tracks));
    if (!program.equals(entry.program())) {
      onChange.run();
    }
  }
}
