package io.mendcast.input.capture.source;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import com.google.common.collect.EvictingQueue;
import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.codec.ts.TablePackets;
import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Picks one picture track and one sound track from MPEG-TS, and reads their packets and the tables.
 * It takes the first picture and its main sound, passing over tracks that are scrambled or mute.
 * The data tracks of their program go to {@link DataTracks}.
 */
final class ProgramReader {
  /** A track counts as mute once a later one has begun this many PES packets. */
  private static final int MUTE_UNITS = 25;

  private static final int MAX_EARLY_PACKETS = 16_384;
  private static final int SCRAMBLED = -1;

  /** A clock that goes back by less has only been stamped carelessly. */
  private static final long MAX_BACK_TICKS = 45_000;

  /** The stream types of private data and of metadata in PES packets. */
  private static final List<Integer> DATA_TYPES = List.of(0x06, 0x15);

  /**
   * The tracks that are read. Picture and sound are each null until one is heard.
   *
   * @param listsSound whether the picture's program has sound, which may be mute
   * @param clock counts the points that a decoder cannot go on from
   */
  record Choice(
      Program.@Nullable Stream picture,
      Program.@Nullable Stream sound,
      boolean listsSound,
      List<DataTracks.Track> data,
      int clock) {
    static final Choice NONE = of(null, 0);

    static Choice of(Program.@Nullable Stream picture, int clock) {
      return new Choice(picture, null, false, List.of(), clock);
    }

    Choice withNextClock() {
      return new Choice(picture, sound, listsSound, data, clock + 1);
    }

    /** Tells whether the same decoder can take the pictures of both. */
    boolean continues(Choice earlier) {
      return clock == earlier.clock && Objects.equals(picture, earlier.picture);
    }

    boolean copies(int pid) {
      return data.stream().anyMatch(track -> track.pid() == pid);
    }
  }

  /**
   * Whole TS packets.
   *
   * @param startsPicture whether they begin with a PES packet of the picture track
   * @param choice the tracks that were being read at their end
   * @param tables the packets of the tables that held then
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Piece(byte[] bytes, boolean startsPicture, Choice choice, byte[] tables) {
    /** Returns its packets for a reader that begins here. */
    byte[] withTables() {
      return Bytes.concat(tables, bytes);
    }
  }

  private final InputStream in;
  private final DataTracks data;
  private final Runnable onPicture;
  private final TablePackets tablePackets = new TablePackets();
  private final byte[] chunk = new byte[32 * 1024];
  private final TsFramer framer = new TsFramer(this::accept);
  private final ProgramTables tables = new ProgramTables(limit -> {}, this::checkChoice);
  private final BitSet listedData = new BitSet();
  private final int[] unitsByPid = new int[TsPacket.PID_COUNT];
  private final Deque<Piece> pieces = new ArrayDeque<>();
  private final ByteArrayOutputStream open = new ByteArrayOutputStream();

  /** What came before the first tables, since a file's only key frame may be there. */
  private final Queue<byte[]> early = EvictingQueue.create(MAX_EARLY_PACKETS);

  private boolean described;
  private boolean openStartsPicture;
  private Choice choice = Choice.NONE;
  private byte @Nullable [] latestTables;
  private long lastDts = -1;
  private boolean ended;

  ProgramReader(InputStream in, DataTracks data, Runnable onPicture) {
    this.data = data;
    this.onPicture = onPicture;
    this.in = in;
  }

  /** Waits for the next packets, and returns null after the last. */
  @Nullable Piece read() throws IOException {
    while (pieces.isEmpty() && !ended) {
      int count = in.read(chunk);
      ended = count < 0;
      if (ended) {
        framer.finish();
      } else {
        framer.accept(chunk, 0, count);
      }
      closePiece();
    }
    return pieces.poll();
  }

  /** Makes a piece the next one that is read. */
  void unread(Piece piece) {
    pieces.addFirst(piece);
  }

  /** Tells whether the tables list programs, none of which has a picture that can be decoded. */
  boolean lacksPicture() {
    return tables.isComplete()
        && pictureTracks().stream().allMatch(track -> unitsByPid[track.pid()] == SCRAMBLED);
  }

  /** Says which tracks are sent and which are not, unless the tables have changed since. */
  Optional<String> describe(Choice chosen) {
    return Optional.of(chosen)
        .filter(at -> pictureTracks().contains(at.picture()))
        .map(at -> TrackNames.of(at, tables));
  }

  private void accept(byte[] bytes, int offset) {
    if (tables.accept(bytes, offset)) {
      open.write(bytes, offset, PACKET_BYTES);
      tablePackets.accept(bytes, offset);
      latestTables = null;
      described = described || !pictureTracks().isEmpty();
      while (described && !early.isEmpty()) {
        acceptTrack(early.remove(), 0);
      }
    } else if (described) {
      acceptTrack(bytes, offset);
    } else {
      early.add(Arrays.copyOfRange(bytes, offset, offset + PACKET_BYTES));
    }
  }

  private void acceptTrack(byte[] bytes, int offset) {
    int pid = TsPacket.pid(bytes, offset);
    if (TsPacket.startsUnit(bytes, offset)) {
      int units = Math.min(MUTE_UNITS, Math.max(0, unitsByPid[pid]) + 1);
      unitsByPid[pid] = TsPacket.isScrambled(bytes, offset) ? SCRAMBLED : units;
      choose(units == 1);
      if (isOn(choice.picture(), pid)) {
        closePiece();
        openStartsPicture = true;
        handlePicture(bytes, offset);
      }
    }
    if (isOn(choice.picture(), pid) || isOn(choice.sound(), pid)) {
      open.write(bytes, offset, PACKET_BYTES);
    } else if (choice.copies(pid) || (choice.picture() == null && listedData.get(pid))) {
      data.accept(bytes, offset);
    }
  }

  /** Beside data tracks, ffmpeg keeps the source's clock, and so cannot follow it back. */
  private void handlePicture(byte[] bytes, int offset) {
    onPicture.run();
    int from = TsPacket.payloadStart(bytes, offset);
    int to = offset + PACKET_BYTES;
    long dts = PesHeader.isValid(bytes, from, to) ? PesHeader.dts(bytes, from, to) : -1;
    if (dts < 0) {
      return;
    }
    boolean back = lastDts >= 0 && DataTracks.ticksBetween(dts, lastDts) > MAX_BACK_TICKS;
    if (back && !choice.data().isEmpty()) {
      choice = choice.withNextClock();
    }
    lastDts = dts;
    data.handlePicture(choice.clock(), dts);
  }

  /** A track that is heard for the first time may be a better one than that which is read. */
  private void choose(boolean trackIsNew) {
    if (choice.picture() == null) {
      choice = Choice.of(firstHeard(pictureTracks()), choice.clock());
      choice = withSound(null);
    }
    if (choice.sound() == null || trackIsNew) {
      Program.Stream sound = firstHeard(soundTracks());
      choice = sound == null ? choice : withSound(sound);
    }
  }

  /** Returns the choice of the same picture with a sound, and with the data that is listed now. */
  private Choice withSound(Program.@Nullable Stream sound) {
    List<DataTracks.Track> copied = program().map(this::dataTracks).orElse(List.of());
    return new Choice(choice.picture(), sound, !soundTracks().isEmpty(), copied, choice.clock());
  }

  private Program.@Nullable Stream firstHeard(List<Program.Stream> tracks) {
    int needed = 1;
    for (Program.Stream track : tracks) {
      int units = unitsByPid[track.pid()];
      if (units >= needed) {
        return track;
      }
      needed = units == SCRAMBLED ? needed : MUTE_UNITS;
    }
    return null;
  }

  /** Gives up tracks that the tables no longer list. */
  private void checkChoice() {
    listedData.clear();
    tables.programs().stream()
        .flatMap(program -> dataTracks(program).stream())
        .forEach(track -> listedData.set(track.pid()));
    if (choice.picture() != null && !pictureTracks().contains(choice.picture())) {
      closePiece();
      choice = Choice.of(null, choice.clock() + 1);
      lastDts = -1;
      Arrays.fill(unitsByPid, 0);
      data.handleBreak();
    } else {
      boolean stays = soundTracks().stream().anyMatch(track -> track.equals(choice.sound()));
      choice = withSound(stays ? choice.sound() : null);
    }
  }

  private List<Program.Stream> pictureTracks() {
    return tables.programs().stream()
        .flatMap(program -> program.streams().stream())
        .filter(track -> track.content() == Content.VIDEO || isUnparsedVideo(track.codec()))
        .toList();
  }

  private Optional<Program> program() {
    return tables.programs().stream()
        .filter(program -> program.streams().stream().anyMatch(at -> at.equals(choice.picture())))
        .findFirst();
  }

  private List<Program.Stream> soundTracks() {
    return program().map(tables::soundOf).orElse(List.of()).stream()
        .filter(track -> !track.codec().matches("ac4|mpeg-h"))
        .toList();
  }

  /** Returns those that the tables of the encoded stream have room for. */
  private List<DataTracks.Track> dataTracks(Program program) {
    List<DataTracks.Track> tracks = new ArrayList<>();
    int room = TsMuxer.DATA_ENTRY_BYTES;
    for (Program.Stream track : program.streams()) {
      TrackEntry entry = tables.entryOf(program, track);
      boolean isData = track.content() == Content.OTHER || track.codec().startsWith("type ");
      if (isData && DATA_TYPES.contains(entry.streamType()) && entry.bytes() <= room) {
        tracks.add(new DataTracks.Track(track.pid(), entry));
        room -= entry.bytes();
      }
    }
    return List.copyOf(tracks);
  }

  private void closePiece() {
    if (open.size() > 0) {
      if (latestTables == null) {
        latestTables = Bytes.concat(tablePackets.packets().toArray(byte[][]::new));
      }
      pieces.add(new Piece(open.toByteArray(), openStartsPicture, choice, latestTables));
      open.reset();
      openStartsPicture = false;
    }
  }

  private static boolean isUnparsedVideo(String codec) {
    return codec.equals(StreamTypes.MPEG4) || codec.equals("vvc");
  }

  private static boolean isOn(Program.@Nullable Stream track, int pid) {
    return track != null && track.pid() == pid;
  }
}
