package io.mendcast.input.capture.source;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import com.google.common.collect.EvictingQueue;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Picks one picture track and one sound track from MPEG-TS, and reads their packets and the tables.
 * It takes the first that are listed, passing over those that are scrambled or mute.
 */
final class ProgramReader {
  /** A track counts as mute once a later one has begun this many PES packets. */
  private static final int MUTE_UNITS = 25;

  private static final int MAX_EARLY_PACKETS = 16_384;
  private static final int SCRAMBLED = -1;

  /** The tracks that are read, each null until one is heard. */
  record Choice(Program.@Nullable Stream picture, Program.@Nullable Stream sound) {}

  /**
   * Whole TS packets.
   *
   * @param startsPicture whether they begin with a PES packet of the picture track
   * @param choice the tracks that were being read at their end
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Piece(byte[] bytes, boolean startsPicture, Choice choice) {}

  private final InputStream in;
  private final byte[] chunk = new byte[32 * 1024];
  private final TsFramer framer = new TsFramer(this::accept);
  private final ProgramTables tables = new ProgramTables(limit -> {}, this::checkChoice);
  private final int[] unitsByPid = new int[TsPacket.PID_COUNT];
  private final Queue<Piece> pieces = new ArrayDeque<>();
  private final ByteArrayOutputStream open = new ByteArrayOutputStream();

  /** What came before the first tables, since a file's only key frame may be there. */
  private final Queue<byte[]> early = EvictingQueue.create(MAX_EARLY_PACKETS);

  private boolean described;
  private boolean openStartsPicture;
  private Choice choice = new Choice(null, null);
  private boolean ended;

  ProgramReader(InputStream in) {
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

  /** Tells whether the program of the chosen picture lists sound. */
  boolean listsSound() {
    return !soundTracks().isEmpty();
  }

  /** Tells whether the tables list programs, none of which has a picture that can be decoded. */
  boolean lacksPicture() {
    return tables.isComplete()
        && pictureTracks().stream().allMatch(track -> unitsByPid[track.pid()] == SCRAMBLED);
  }

  boolean hasSeveralPictures() {
    return pictureTracks().size() > 1;
  }

  private void accept(byte[] bytes, int offset) {
    if (tables.accept(bytes, offset)) {
      open.write(bytes, offset, PACKET_BYTES);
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
      choose();
      if (isOn(choice.picture(), pid)) {
        closePiece();
        openStartsPicture = true;
      }
    }
    if (isOn(choice.picture(), pid) || isOn(choice.sound(), pid)) {
      open.write(bytes, offset, PACKET_BYTES);
    }
  }

  private void choose() {
    if (choice.picture() == null) {
      choice = new Choice(firstHeard(pictureTracks()), null);
    }
    if (choice.sound() == null) {
      choice = new Choice(choice.picture(), firstHeard(soundTracks()));
    }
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
    if (choice.picture() != null && !pictureTracks().contains(choice.picture())) {
      closePiece();
      choice = new Choice(null, null);
      Arrays.fill(unitsByPid, 0);
    } else if (choice.sound() != null && !soundTracks().contains(choice.sound())) {
      choice = new Choice(choice.picture(), null);
    }
  }

  private List<Program.Stream> pictureTracks() {
    return tables.programs().stream()
        .flatMap(program -> program.streams().stream())
        .filter(track -> track.content() == Content.VIDEO || isUnparsedVideo(track.codec()))
        .toList();
  }

  private List<Program.Stream> soundTracks() {
    return tables.programs().stream()
        .filter(program -> program.streams().stream().anyMatch(at -> at.equals(choice.picture())))
        .flatMap(program -> program.streams().stream())
        .filter(track -> track.content() == Content.AUDIO && !track.codec().matches("ac4|mpeg-h"))
        .toList();
  }

  private void closePiece() {
    if (open.size() > 0) {
      pieces.add(new Piece(open.toByteArray(), openStartsPicture, choice));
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
