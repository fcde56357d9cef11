package io.mendcast.input.capture.source;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TrackEntry;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.input.ffmpeg.FfmpegInput;
import java.io.ByteArrayOutputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.function.Consumer;

/**
 * The data tracks of MPEG-TS, such as KLV, on their way around the decoder. ffmpeg would hold the
 * pictures back for a track that is seldom heard, so each PES packet waits here for the picture of
 * its time. One thread adds, and another takes.
 */
public final class DataTracks {
  private static final long SECOND = 90_000;

  /**
   * The source's times are made later by this. In the last minute before they wrap, ffmpeg takes
   * them for negative, and would drop the pictures.
   */
  private static final int LEAD_SECONDS = 100;

  /** How much later ffmpeg gives a picture than the source has it. */
  static final long ADDED_TICKS = (LEAD_SECONDS + Conversion.ADDED_SECONDS) * SECOND;

  /** A packet whose time is further from the pictures' has another clock. */
  private static final long MAX_SKEW_TICKS = 10 * SECOND;

  /** A packet goes with a picture that is up to this much earlier, since both times are rounded. */
  private static final long TOLERANCE_TICKS = SECOND / 100;

  private static final int LENGTH_END = 6;
  private static final int MAX_PES_BYTES = LENGTH_END + 0xFFFF;
  private static final int MAX_WAITING_BYTES = 4 << 20;

  /** A track that is carried, with its PID in the source. */
  record Track(int pid, TrackEntry entry) {}

  /**
   * A whole PES packet.
   *
   * @param track its index in the batch's list
   * @param pts by the clock of the pictures that ffmpeg gives
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  public record Unit(int track, byte[] pes, long pts) {}

  /** The tracks that there are, and those of their packets that lead up to a picture. */
  public record Batch(List<TrackEntry> tracks, List<Unit> units) {
    public static final Batch NONE = new Batch(List.of(), List.of());
  }

  /** {@code clock} counts the source's new starts, since times compare only within one. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Waiting(int pid, byte[] pes, int clock, long time) {}

  private final Consumer<String> onLoss;
  private final Map<Integer, ByteArrayOutputStream> begun = new HashMap<>();
  private final Queue<Waiting> untimed = new ArrayDeque<>();
  private final Queue<Waiting> waiting = new ArrayDeque<>();
  private int waitingBytes;
  private int clock = -1;
  private long pictureDts;
  private int takenClock = -1;
  private long takenPts;
  private double creditBytes;

  /** {@code onLoss} is told the rest of a sentence about the source, when data is left out. */
  DataTracks(Consumer<String> onLoss) {
    this.onLoss = onLoss;
  }

  /** Has ffmpeg keep the source's clock, by which data finds its picture. */
  static FfmpegInput withOwnClock(FfmpegInput input) {
    return input.with("-copyts", "-itsoffset", String.valueOf(LEAD_SECONDS));
  }

  /** Returns how much later one time of MPEG-TS is than another. They wrap at 33 bits. */
  static long ticksBetween(long from, long to) {
    return (to - from) << 31 >> 31;
  }

  /** Takes a TS packet of a track that is carried. */
  synchronized void accept(byte[] bytes, int offset) {
    int pid = TsPacket.pid(bytes, offset);
    if (TsPacket.startsUnit(bytes, offset)) {
      ByteArrayOutputStream last = begun.put(pid, new ByteArrayOutputStream());
      if (last != null && statedBytes(last.toByteArray()) == LENGTH_END) {
        add(pid, last.toByteArray());
      }
    }
    ByteArrayOutputStream open = begun.get(pid);
    if (open == null) {
      return;
    }
    int from = TsPacket.payloadStart(bytes, offset);
    open.write(bytes, from, offset + PACKET_BYTES - from);
    byte[] pes = open.toByteArray();
    int stated = statedBytes(pes);
    if (TsPacket.hasError(bytes, offset) || TsPacket.isScrambled(bytes, offset)) {
      begun.remove(pid);
      onLoss.accept("has damaged or scrambled data on PID " + pid + ", which is left out");
    } else if (stated > LENGTH_END && pes.length >= stated) {
      begun.remove(pid);
      add(pid, Arrays.copyOf(pes, stated));
    } else if (pes.length > MAX_PES_BYTES || (stated < 0 && pes.length >= LENGTH_END)) {
      begun.remove(pid);
      onLoss.accept(
          "has data on PID "
              + pid
              + " that is not in PES packets of up to 64 kB, which is left out");
    }
  }

  /** Hears that another stream begins, whose data must wait for its first picture. */
  synchronized void handleBreak() {
    clock = -1;
    begun.clear();
  }

  /** Hears of a picture that begins. Data that has no time of use goes just before it. */
  synchronized void handlePicture(int pictureClock, long dts) {
    clock = pictureClock;
    pictureDts = dts;
    for (Waiting unit : untimed) {
      long time = isNearPictures(unit.time) ? unit.time : dts;
      waiting.add(new Waiting(unit.pid, unit.pes, clock, time));
    }
    untimed.clear();
  }

  /**
   * Returns what is due with a picture.
   *
   * @param pts the picture's, as ffmpeg gives it when it keeps the source's clock
   * @param maxRate in bit/s
   */
  synchronized Batch take(List<Track> tracks, int runClock, long pts, double maxRate) {
    boolean first = runClock != takenClock;
    double seconds =
        first ? Double.POSITIVE_INFINITY : (double) Math.max(0, pts - takenPts) / SECOND;
    creditBytes = Math.min(maxRate / 8 + 2 * MAX_PES_BYTES, creditBytes + seconds * maxRate / 8);
    takenClock = runClock;
    takenPts = pts;
    List<Integer> pids = tracks.stream().map(Track::pid).toList();
    List<Unit> units = new ArrayList<>();
    for (Iterator<Waiting> each = waiting.iterator(); each.hasNext(); ) {
      Waiting unit = each.next();
      long ahead = ticksBetween(pts - ADDED_TICKS, unit.time);
      if (unit.clock > runClock || (unit.clock == runClock && ahead > TOLERANCE_TICKS)) {
        continue;
      }
      each.remove();
      waitingBytes -= cost(unit.pes);
      // What came long before the first key frame has no picture to go with.
      if (unit.clock == runClock && pids.contains(unit.pid) && !(first && ahead < -SECOND)) {
        if (creditBytes >= cost(unit.pes)) {
          creditBytes -= cost(unit.pes);
          units.add(new Unit(pids.indexOf(unit.pid), unit.pes, pts + ahead));
        } else {
          onLoss.accept(
              "has more data than a quarter of --bitrate holds; some is left out, so raise that");
        }
      }
    }
    return new Batch(tracks.stream().map(Track::entry).toList(), units);
  }

  private void add(int pid, byte[] pes) {
    long time = PesHeader.isValid(pes, 0, pes.length) ? PesHeader.pts(pes, 0, pes.length) : -1;
    (isNearPictures(time) ? waiting : untimed).add(new Waiting(pid, pes, clock, time));
    waitingBytes += cost(pes);
    while (waitingBytes > MAX_WAITING_BYTES) {
      waitingBytes -= cost((waiting.isEmpty() ? untimed : waiting).remove().pes);
      onLoss.accept("has over 4 MB of data that waits for its pictures; the oldest is left out");
    }
  }

  private boolean isNearPictures(long time) {
    return clock >= 0 && time >= 0 && Math.abs(ticksBetween(pictureDts, time)) < MAX_SKEW_TICKS;
  }

  /** Returns the size that the start of a PES packet states, or -1 if it is not one. */
  private static int statedBytes(byte[] pes) {
    boolean begins = pes.length >= LENGTH_END && pes[0] == 0 && pes[1] == 0 && pes[2] == 1;
    return begins ? LENGTH_END + TsPacket.uint16(pes, 4) : -1;
  }

  /** Returns the size of the TS packets that carry it. */
  private static int cost(byte[] pes) {
    return (1 + (pes.length - 1) / (PACKET_BYTES - 4)) * PACKET_BYTES;
  }
}
