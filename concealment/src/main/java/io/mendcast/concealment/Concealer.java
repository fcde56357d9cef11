package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.frames.Renumbering;
import io.mendcast.codec.h264.H264Renumbering;
import io.mendcast.codec.hevc.HevcRenumbering;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.h264.H264Concealer;
import io.mendcast.concealment.hevc.HevcConcealer;
import io.mendcast.concealment.mpeg2.Mpeg2Concealer;
import io.mendcast.concealment.pes.AudioMender;
import io.mendcast.concealment.pes.Mender;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.PictureConcealer;
import io.mendcast.concealment.pes.VideoMender;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Consumer;

/**
 * Stands between playout and an output. Packets pass at once and unchanged, until a hole comes in
 * sight. Then the PES packet that it would cut is held from its start. If repair fills the hole in
 * time, that goes out as it came; if not, it is mended, and goes out when its end is due.
 */
public final class Concealer {
  /** Stands for a run of missing packets among those that are still to be played. */
  public static final byte[] HOLE = {};

  /** Far more than any broadcast has. Further streams pass untouched, which bounds the memory. */
  private static final int MAX_TRACKS = 64;

  private final Mending mending;
  private final Outlet outlet;
  private final Map<Integer, Track> tracks = new HashMap<>();
  private final Map<Integer, Program.Stream> streams = new HashMap<>();
  private final BitSet scrambled = new BitSet();
  private final Sections sections;
  private ProgramTables tables = newTables();

  /** Makes what conceals the pictures of a stream, given what would do so on the spot. */
  private final BiFunction<Integer, PictureConcealer, PictureConcealer> pictures;

  /**
   * Makes a concealer that works out each picture when it is due, however long that takes.
   *
   * @param output takes up to seven whole TS packets at a time, in arrays that it may keep
   */
  public Concealer(Mending mending, Consumer<byte[]> output) {
    this(mending, output, (pid, own) -> own);
  }

  private Concealer(
      Mending mending,
      Consumer<byte[]> output,
      BiFunction<Integer, PictureConcealer, PictureConcealer> pictures) {
    this.mending = mending;
    this.pictures = pictures;
    outlet = new Outlet(output);
    sections = new Sections(outlet);
  }

  /** Makes one that is given the stream a little early, and puts out nothing but mended frames. */
  public static Concealer preparing(PreparedFrames frames, Mending mending) {
    return new Concealer(mending, packets -> {}, frames::filledBy);
  }

  /** Makes one that never takes long, since it only uses the frames that another has prepared. */
  public static Concealer using(PreparedFrames frames, Mending mending, Consumer<byte[]> output) {
    return new Concealer(mending, output, (pid, own) -> frames.takenFor(pid));
  }

  /**
   * Takes the next whole TS packets. Nobody may change the arrays afterwards.
   *
   * @param upcoming the payloads that are waiting for their time, with a {@link #HOLE} for each run
   *     that is missing so far
   */
  public void play(byte[] payload, Iterable<byte[]> upcoming, long nowNanos) {
    for (int at = 0; at + PACKET_BYTES <= payload.length; at += PACKET_BYTES) {
      accept(payload, at, upcoming, nowNanos);
    }
    tracks.values().forEach(track -> track.limitWait(upcoming, nowNanos));
    outlet.release();
  }

  /** Notes that packets are missing here for good, however many. */
  public void gap() {
    tracks.values().forEach(Track::gap);
    if (scrambled.isEmpty()) {
      sections.gap();
      outlet.gap();
    }
    outlet.release();
  }

  /** Puts out all that is held, because the stream has ended or paused. */
  public void flush() {
    tracks.values().forEach(Track::flush);
    outlet.release();
  }

  /** Flushes, and forgets the stream, because what follows is another or comes much later. */
  public void restart() {
    flush();
    tracks.clear();
    streams.clear();
    scrambled.clear();
    sections.clear();
    outlet.clear();
    tables = newTables();
  }

  private void accept(byte[] bytes, int at, Iterable<byte[]> upcoming, long nowNanos) {
    int pid = TsPacket.pid(bytes, at);
    if (TsPacket.isScrambled(bytes, at) && !scrambled.get(pid)) {
      scrambled.set(pid);
      mending.tellOfScrambling();
      drop(pid);
    }
    if (scrambled.get(pid) || pid == TsPacket.NULL_PID) {
      outlet.pass(bytes, at);
      return;
    }
    tables.accept(bytes, at);
    Track track = tracks.get(pid);
    Program.Stream stream = streams.get(pid);
    if (track == null && stream != null && startsPes(bytes, at)) {
      if (tracks.size() < MAX_TRACKS) {
        byte streamId = bytes[TsPacket.payloadStart(bytes, at) + 3];
        track = new Track(stream, streamId, menderFor(stream), mending, outlet);
        tracks.put(pid, track);
      } else {
        mending.tellOfLimit("in more than " + MAX_TRACKS + " tracks");
      }
    }
    if (track != null) {
      track.accept(bytes, at, upcoming, nowNanos);
    } else {
      sections.accept(bytes, at);
    }
  }

  private static boolean startsPes(byte[] bytes, int at) {
    int payload = TsPacket.payloadStart(bytes, at);
    return TsPacket.startsUnit(bytes, at)
        && PesHeader.isValid(bytes, payload, at + PACKET_BYTES)
        && !PesHeader.isScrambled(bytes, payload);
  }

  private Mender menderFor(Program.Stream stream) {
    return switch (stream.codec()) {
      case StreamTypes.H264 -> video(stream, new H264Concealer(mending), new H264Renumbering());
      case StreamTypes.HEVC -> video(stream, new HevcConcealer(), new HevcRenumbering());
      case StreamTypes.MPEG2 -> video(stream, new Mpeg2Concealer(mending), Renumbering.NONE);
      default -> {
        if (stream.content() != Content.UNKNOWN) {
          yield new AudioMender(stream.codec());
        }
        mending.tellOf("a stream of " + stream.codec());
        yield Mender.NONE;
      }
    };
  }

  private Mender video(Program.Stream stream, PictureConcealer own, Renumbering numbers) {
    return new VideoMender(pictures.apply(stream.pid(), own), numbers, mending);
  }

  private ProgramTables newTables() {
    return new ProgramTables(limit -> {}, this::readTables);
  }

  private void readTables() {
    streams.clear();
    for (Program program : tables.programs()) {
      program.streams().forEach(stream -> streams.put(stream.pid(), stream));
    }
    for (Track track : List.copyOf(tracks.values())) {
      if (!track.stream().equals(streams.get(track.stream().pid()))) {
        drop(track.stream().pid());
      }
    }
  }

  private void drop(int pid) {
    Track track = tracks.remove(pid);
    if (track != null) {
      track.flush();
    }
  }
}
