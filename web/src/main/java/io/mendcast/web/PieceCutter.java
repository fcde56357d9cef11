package io.mendcast.web;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TablePackets;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.util.BitSet;
import java.util.List;

/**
 * Cuts a stream into pieces, at each timed PES packet of its leading track. A stream that has no
 * such track, like a scrambled one, is cut by the time of its arrival.
 */
final class PieceCutter {
  /** The bound on what is copied for each new client. */
  private static final int MAX_PIECE_BYTES = 256 << 10;

  /** Tables come at least twice a second, so a stream with no track by now has none to read. */
  private static final long TRACK_PATIENCE_NANOS = 2_000_000_000L;

  private static final long UNREAD_PIECE_NANOS = 250_000_000;

  // The first bits of a frame (ISO/IEC 14496-3, 1.A.2.2 and 1.7.2).
  private static final int ADTS_SYNC = 0xFFF;
  private static final int LATM_SYNC = 0x2B7;

  /** While the picture stands still, its sound is cut into pieces this long. */
  private static final long SOUND_PIECE_TICKS = Piece.TICKS_A_SECOND / 2;

  /** What takes the pieces. */
  interface Sink {
    void accept(Piece piece, long nowNanos);

    /** Hears that what comes next does not follow on from what came before. */
    void acceptBreak(long nowNanos);
  }

  private final Sink sink;
  private final StreamAnalyzer analyzer = new StreamAnalyzer(this::onFrame);
  private final TablePackets tables = new TablePackets();
  private final BitSet heardPids = new BitSet();
  private final BitSet latmPids = new BitSet();
  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream();
  private Tracks tracks = Tracks.NONE;
  private long packets;
  private long firstNanos;
  private long lastKeyFrameNanos;
  private boolean unreadable;

  /** When the stream last began anew. For a while after that, its tracks are still being found. */
  private long begunNanos;

  private boolean begun;

  /** Whether the clock was marked as discontinuous since the leading track's last frame began. */
  private boolean markedBreak;

  /** The sound's time that goes with the time of the piece, or -1. */
  private long soundTicks = -1;

  // Of the piece that is being gathered.
  private Piece.Kind kind = Piece.Kind.REST;
  private long ticks;
  private List<byte[]> tablesAtStart = List.of();
  private long startPacket;
  private long startNanos;

  PieceCutter(Sink sink) {
    this.sink = sink;
  }

  /** Takes whole TS packets. */
  void accept(byte[] payload, long nowNanos) {
    if (packets == 0) {
      firstNanos = nowNanos;
      startNanos = nowNanos;
    }
    begunNanos = begun ? begunNanos : nowNanos;
    begun = true;
    unreadable = tracks.leading() == null && nowNanos - firstNanos > TRACK_PATIENCE_NANOS;
    if (unreadable && nowNanos - startNanos >= UNREAD_PIECE_NANOS) {
      cut(Piece.Kind.KEY_FRAME, (nowNanos - firstNanos) / 100_000 * 9, nowNanos);
    }
    for (int at = 0; at + PACKET_BYTES <= payload.length; at += PACKET_BYTES) {
      acceptPacket(payload, at, nowNanos);
    }
  }

  /** Ends the piece, since another stream follows. */
  void acceptBreak(long nowNanos) {
    cut(Piece.Kind.REST, ticks, nowNanos);
    sink.acceptBreak(nowNanos);
    begun = false;
    soundTicks = -1;
  }

  /** Returns the piece that is not complete yet. */
  Piece pending() {
    return new Piece(kind, ticks, tablesAtStart, bytes.toByteArray());
  }

  /** Tells whether the piece that is not complete yet begins a key frame. */
  boolean isInKeyFrame() {
    return kind == Piece.Kind.KEY_FRAME;
  }

  /** Returns when the last key frame began to come, if one has. */
  long keyFrameNanos() {
    return isInKeyFrame() ? startNanos : lastKeyFrameNanos;
  }

  Tracks tracks() {
    return tracks;
  }

  /** Tells whether the stream has flowed for a while, with no video or sound that can be read. */
  boolean isUnreadable() {
    return unreadable;
  }

  private void acceptPacket(byte[] payload, int at, long nowNanos) {
    int pid = TsPacket.pid(payload, at);
    long dts = decodingTime(payload, at);
    // Such a mark is all that shows a change to a backup input, whose picture may have another
    // size.
    markedBreak |= TsPacket.pcr(payload, at) >= 0 && TsPacket.marksDiscontinuity(payload, at);
    if (dts >= 0 && !heardPids.get(pid)) {
      heardPids.set(pid);
      chooseTracks(nowNanos);
    }
    if (dts >= 0) {
      noteFraming(pid, payload, at, nowNanos);
    }

    Program.Stream leading = tracks.leading();
    if (dts >= 0 && leading != null && leading.pid() == pid) {
      if (markedBreak && nowNanos - begunNanos > TRACK_PATIENCE_NANOS) {
        acceptBreak(nowNanos);
      }
      markedBreak = false;
      // Where frames are not read, a player is trusted to find its own start.
      cut(
          leading.content() == Content.VIDEO ? Piece.Kind.FRAME : Piece.Kind.KEY_FRAME,
          dts,
          nowNanos);
      soundTicks = -1;
    } else if (dts >= 0 && tracks.audio() != null && tracks.audio().pid() == pid) {
      followSound(dts, nowNanos);
    }
    if (bytes.size() >= MAX_PIECE_BYTES) {
      cut(Piece.Kind.REST, ticks, nowNanos);
    }

    bytes.write(payload, at, PACKET_BYTES);
    packets++;
    if (analyzer.accept(payload, at) == Content.TABLE) {
      tables.accept(payload, at);
      chooseTracks(nowNanos);
    }
  }

  /**
   * Lets time go on between frames that are far apart. It lags by a piece, not to overtake them.
   */
  private void followSound(long dts, long nowNanos) {
    long elapsed = (dts - soundTicks) & Piece.TICKS_MASK;
    if (soundTicks < 0 || elapsed > 6 * SOUND_PIECE_TICKS) {
      soundTicks = dts;
    } else if (elapsed >= 2 * SOUND_PIECE_TICKS) {
      long step = elapsed - SOUND_PIECE_TICKS;
      soundTicks = (soundTicks + step) & Piece.TICKS_MASK;
      cut(Piece.Kind.FRAME, (ticks + step) & Piece.TICKS_MASK, nowNanos);
    }
  }

  /** Returns the time of the PES packet that starts in a TS packet, or -1. */
  private static long decodingTime(byte[] payload, int at) {
    if (!TsPacket.startsUnit(payload, at) || TsPacket.isScrambled(payload, at)) {
      return -1;
    }
    int from = TsPacket.payloadStart(payload, at);
    int to = at + PACKET_BYTES;
    return PesHeader.isValid(payload, from, to) ? PesHeader.dts(payload, from, to) : -1;
  }

  /** Tables may call AAC the same whether its frames have ADTS headers or are in LATM. */
  private void noteFraming(int pid, byte[] payload, int at, long nowNanos) {
    int from = TsPacket.payloadStart(payload, at);
    int data = from + PesHeader.length(payload, from);
    if (data + 2 <= at + PACKET_BYTES) {
      int sync = TsPacket.uint16(payload, data);
      if (latmPids.get(pid) ? sync >> 4 == ADTS_SYNC : sync >> 5 == LATM_SYNC) {
        latmPids.flip(pid);
        chooseTracks(nowNanos);
      }
    }
  }

  private void chooseTracks(long nowNanos) {
    Tracks chosen =
        Tracks.choose(analyzer.programs(), analyzer::isSpecial, heardPids::get, latmPids::get);
    if (begun && !chosen.equals(tracks) && nowNanos - begunNanos > TRACK_PATIENCE_NANOS) {
      acceptBreak(nowNanos);
    }
    tracks = chosen;
  }

  private void cut(Piece.Kind nextKind, long nextTicks, long nowNanos) {
    if (bytes.size() > 0) {
      sink.accept(pending(), nowNanos);
    }
    lastKeyFrameNanos = keyFrameNanos();
    bytes.reset();
    kind = nextKind;
    ticks = nextTicks;
    tablesAtStart = tables.packets();
    startPacket = packets;
    startNanos = nowNanos;
  }

  private void onFrame(Frame frame) {
    Program.Stream video = tracks.video();
    if (frame.isKey()
        && kind == Piece.Kind.FRAME
        && frame.firstPacket() >= startPacket
        && video != null
        && video.pid() == frame.pid()) {
      kind = Piece.Kind.KEY_FRAME;
    }
  }
}
