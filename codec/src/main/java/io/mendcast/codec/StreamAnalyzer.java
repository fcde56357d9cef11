package io.mendcast.codec;

import io.mendcast.codec.frames.FrameAnnouncer;
import io.mendcast.codec.frames.StreamListener;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.StreamTypes;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Tells what each TS packet carries, and announces frames and their dependencies as the stream
 * flows. It reads headers only, and keeps neither packets nor finished frames.
 *
 * <p>{@link ProgramTables} says what each PID is. A video PID goes through a {@link VideoStream},
 * which unwraps PES, a {@link io.mendcast.codec.frames.UnitScanner}, which finds start codes, and
 * its codec's {@link io.mendcast.codec.frames.VideoParser}.
 */
public final class StreamAnalyzer {
  static final int MAX_VIDEO_STREAMS = 64;

  /** MPEG, DVB and ISDB keep the PIDs below this for service information. */
  private static final int FIRST_FREE_PID = 0x30;

  private static final int ATSC_BASE_PID = 0x1FFB;

  /** Tables come at least twice a second, so this many packets are too many to be a late start. */
  private static final int UNLISTED_PACKETS_BEFORE_NOTICE = 50_000;

  private final FrameAnnouncer announcer;
  private final ProgramTables tables;
  private final Program.@Nullable Stream[] streams = new Program.Stream[TsPacket.PID_COUNT];
  private final @Nullable VideoStream[] videos = new VideoStream[TsPacket.PID_COUNT];
  private final BitSet noticedPids = new BitSet();
  private Map<Program.Stream, VideoStream> listedVideos = new HashMap<>();
  private boolean tablesChanged;
  private long packets;
  private long unlistedPackets;

  public StreamAnalyzer(StreamListener listener) {
    announcer = new FrameAnnouncer(listener);
    tables = new ProgramTables(announcer::unweighted, () -> tablesChanged = true);
  }

  /** Takes the next TS packet. They are numbered from 0. */
  public Content accept(byte[] bytes, int offset) {
    long packet = packets++;
    int pid = TsPacket.pid(bytes, offset);
    if (pid == TsPacket.NULL_PID) {
      return Content.PADDING;
    }
    if (TsPacket.hasError(bytes, offset)) {
      return Content.UNKNOWN;
    }
    if (TsPacket.isScrambled(bytes, offset)) {
      if (isFirstNotice(pid)) {
        announcer.unweighted("the stream has scrambled content");
      }
      return Content.UNKNOWN;
    }
    if (readTable(bytes, offset)) {
      return Content.TABLE;
    }
    if (TsPacket.payloadStart(bytes, offset) == offset + TsFramer.PACKET_BYTES) {
      return Content.OTHER;
    }
    VideoStream video = videos[pid];
    return video != null ? video.accept(bytes, offset, packet) : classify(pid);
  }

  /** Completes the last frame of each PID. */
  public void finish() {
    listedVideos.values().forEach(VideoStream::finish);
    if (unlistedPackets > 0 && programs().stream().allMatch(p -> p.streams().isEmpty())) {
      noticeUnlisted();
    }
  }

  /** Reads the packet if it is part of a table, without counting it, and tells whether it is. */
  boolean readTable(byte[] bytes, int offset) {
    boolean table = tables.accept(bytes, offset);
    if (tablesChanged) {
      tablesChanged = false;
      route();
    }
    return table;
  }

  boolean hasAllTables() {
    return tables.isComplete();
  }

  /** Tells whether the tables list any video that it can parse. */
  boolean readsVideo() {
    return !listedVideos.isEmpty();
  }

  boolean isVideo(int pid) {
    return videos[pid] != null;
  }

  boolean isMpeg4(int pid) {
    Program.Stream stream = streams[pid];
    return stream != null && stream.codec().equals(StreamTypes.MPEG4);
  }

  /** Returns the programs that the tables describe now. */
  public List<Program> programs() {
    return tables.programs();
  }

  /** Tells whether a track of sound is for a special use, such as an audio description. */
  public boolean isSpecial(Program program, Program.Stream sound) {
    return tables.entryOf(program, sound).specialUse().isPresent();
  }

  private Content classify(int pid) {
    Program.Stream stream = streams[pid];
    if (stream == null) {
      if (pid < FIRST_FREE_PID || pid == ATSC_BASE_PID) {
        return Content.OTHER;
      }
      if (++unlistedPackets == UNLISTED_PACKETS_BEFORE_NOTICE) {
        noticeUnlisted();
      }
      return Content.UNKNOWN;
    }
    if (stream.content() == Content.UNKNOWN && isFirstNotice(pid)) {
      announcer.unweighted("the stream has content that cannot be parsed (" + stream.codec() + ")");
    }
    return stream.content() == Content.VIDEO ? Content.UNKNOWN : stream.content();
  }

  private void noticeUnlisted() {
    announcer.unweighted("the stream has PIDs that no PMT lists");
  }

  private boolean isFirstNotice(int pid) {
    boolean first = !noticedPids.get(pid);
    noticedPids.set(pid);
    return first;
  }

  /** Follows a change of the tables. A video stream that stays keeps its state. */
  private void route() {
    Map<Program.Stream, VideoStream> before = listedVideos;
    listedVideos = new HashMap<>();
    Arrays.fill(streams, null);
    Arrays.fill(videos, null);
    for (Program program : programs()) {
      for (Program.Stream stream : program.streams()) {
        if (streams[stream.pid()] == null) {
          streams[stream.pid()] = stream;
          routeVideo(stream, before.remove(stream));
        }
      }
    }
    before.values().forEach(VideoStream::finish);
  }

  private void routeVideo(Program.Stream stream, @Nullable VideoStream existing) {
    if (stream.content() != Content.VIDEO) {
      return;
    }
    if (listedVideos.size() == MAX_VIDEO_STREAMS) {
      announcer.unweighted("the stream has more than " + MAX_VIDEO_STREAMS + " video PIDs");
      return;
    }
    VideoStream video = existing != null ? existing : new VideoStream(stream, announcer);
    listedVideos.put(stream, video);
    videos[stream.pid()] = video;
  }
}
