package io.mendcast.runtime.recording;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.TablePackets;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.PesCollector;
import io.mendcast.concealment.pes.Pes;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the whole PES packets of one program's first video and main sound out of a stream. It
 * leaves out damaged ones, since a strict player stops at them.
 */
final class TrackReader {
  static final long NO_TIME = Pes.NO_TIME;

  private static final Logger LOG = LoggerFactory.getLogger(TrackReader.class);

  /** More than a frame of any common stream has. */
  private static final int MAX_PES_BYTES = 8 << 20;

  /** No frame is shown more than 10 s after it is decoded. */
  private static final long MAX_REORDER_TICKS = 900_000;

  /**
   * A whole PES packet.
   *
   * @param packets the TS packets that it came in, if it is sound
   * @param nanos when its start came
   * @param afterLoss whether something of its stream is missing just before it
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Unit(
      Program.Stream stream,
      long pts,
      long dts,
      byte[] payload,
      byte[] packets,
      long nanos,
      boolean afterLoss) {
    boolean isVideo() {
      return stream.content() != Content.AUDIO;
    }

    long ticksUntilShown() {
      long ticks = Pes.ticksBetween(dts, pts);
      return ticks < 0 || ticks > MAX_REORDER_TICKS ? 0 : ticks;
    }
  }

  /** Gathers the PES packets of one stream. */
  private final class Track {
    private final Program.Stream stream;
    private final ByteArrayOutputStream packets = new ByteArrayOutputStream();
    private @Nullable PesCollector collector;
    private int counter;
    private boolean stuffed;
    private long startNanos;
    private boolean lost;

    Track(Program.Stream stream) {
      this.stream = stream;
    }

    void accept(byte[] bytes, int at) {
      int next = TsPacket.continuity(bytes, at);
      boolean starts = TsPacket.startsUnit(bytes, at);
      boolean follows = next == ((counter + 1) & 0x0F) || TsPacket.marksDiscontinuity(bytes, at);
      if (next == counter && !starts && !follows) {
        return; // A packet may be sent twice.
      }
      counter = next;
      if (starts) {
        // A loss just before a start may have taken the end of this one, or only later ones.
        if (!follows && !seemsOver()) {
          leaveOut();
        }
        end(true);
        lost |= !follows;
        collector = new PesCollector(bytes, at);
        startNanos = nowNanos;
      } else if (collector != null && follows && collector.size() < MAX_PES_BYTES) {
        collector.add(bytes, at);
      } else {
        leaveOut();
      }
      stuffed = PesCollector.isStuffed(bytes, at);
      if (collector != null && stream.content() == Content.AUDIO) {
        packets.write(bytes, at, PACKET_BYTES);
      }
      if (TsPacket.hasError(bytes, at) || packets.size() > MAX_PES_BYTES) {
        leaveOut();
      } else if (stream.content() == Content.AUDIO && hasItsLength()) {
        // Video waits for the next start, since some multiplexers state too short a length for it.
        end(true);
      }
    }

    boolean seemsOver() {
      return stuffed || hasItsLength();
    }

    private boolean hasItsLength() {
      return collector != null && collector.isComplete(/* stuffingEnds= */ false);
    }

    private void leaveOut() {
      end(false);
      lost = true;
    }

    void end(boolean whole) {
      Pes pes = whole && collector != null ? collector.toPes() : null;
      if (pes != null && pes.header() != null) {
        long pts = pes.dts() == NO_TIME ? NO_TIME : pes.pts();
        found.add(
            new Unit(
                stream, pts, pes.dts(), pes.payload(), packets.toByteArray(), startNanos, lost));
        lost = false;
      }
      collector = null;
      packets.reset();
    }
  }

  private final TsFramer framer = new TsFramer(this::acceptPacket);
  private final ProgramTables tables = new ProgramTables(limit -> {}, this::choose);
  private final TablePackets tablePackets = new TablePackets();
  private final BitSet scrambled = new BitSet();
  private final List<Unit> found = new ArrayList<>();
  private @Nullable Track video;
  private @Nullable Track sound;
  private int program = -1;
  private long nowNanos;

  /** Takes the next bytes, and returns the packets that they complete. */
  List<Unit> accept(byte[] bytes, long nanos) {
    nowNanos = nanos;
    framer.accept(bytes, 0, bytes.length);
    return takeFound();
  }

  /** Returns what is left at the end of the stream, as far as it is known to be whole. */
  List<Unit> finish() {
    framer.finish();
    for (Track track : Arrays.asList(video, sound)) {
      if (track != null) {
        track.end(track.seemsOver());
      }
    }
    return takeFound();
  }

  boolean hasVideo() {
    return video != null;
  }

  /** Returns the stream's latest tables, as TS packets. */
  byte[] tables() {
    return Bytes.concat(tablePackets.packets().toArray(byte[][]::new));
  }

  /** Says why a recording may not have begun. */
  String whyNothing() {
    if (video != null) {
      return "no whole key frame has come";
    }
    return scrambled.isEmpty()
        ? "the stream has no video or sound that MP4 can hold"
        : "the stream is scrambled";
  }

  private List<Unit> takeFound() {
    List<Unit> units = List.copyOf(found);
    found.clear();
    return units;
  }

  private void acceptPacket(byte[] bytes, int at) {
    int pid = TsPacket.pid(bytes, at);
    if (TsPacket.isScrambled(bytes, at)) {
      if (!scrambled.get(pid)) {
        scrambled.set(pid);
        choose();
      }
    } else if (tables.accept(bytes, at)) {
      tablePackets.accept(bytes, at);
    } else if (TsPacket.hasPayload(bytes, at)) {
      if (video != null && video.stream.pid() == pid) {
        video.accept(bytes, at);
      } else if (sound != null && sound.stream.pid() == pid) {
        sound.accept(bytes, at);
      }
    }
  }

  /** Stays with a program while that has video, and else takes the first that has, or any. */
  private void choose() {
    List<Program> all = tables.programs();
    List<Program> withVideo = all.stream().filter(each -> videoOf(each) != null).toList();
    List<Program> usable =
        withVideo.isEmpty() && tables.isComplete()
            ? all.stream().filter(each -> soundOf(each) != null).toList()
            : withVideo;
    Program chosen =
        usable.stream()
            .filter(each -> each.number() == program)
            .findFirst()
            .or(() -> usable.stream().findFirst())
            .orElse(new Program(-1, 0, List.of()));
    if (chosen.number() != program && chosen.number() >= 0 && all.size() > 1) {
      LOG.info("the stream has {} programs; recording number {}", all.size(), chosen.number());
    }
    program = chosen.number();
    video = follow(video, videoOf(chosen));
    sound = follow(sound, soundOf(chosen));
  }

  private @Nullable Track follow(@Nullable Track track, Program.@Nullable Stream stream) {
    if (Objects.equals(track == null ? null : track.stream, stream)) {
      return track;
    }
    if (track != null) {
      track.end(track.seemsOver());
    }
    return stream == null ? null : new Track(stream);
  }

  private Program.@Nullable Stream videoOf(Program of) {
    return first(of.streams(), stream -> MuxerInput.VIDEO_TYPES.containsKey(stream.codec()));
  }

  private Program.@Nullable Stream soundOf(Program of) {
    return first(tables.soundOf(of), stream -> true);
  }

  private Program.@Nullable Stream first(
      List<Program.Stream> tracks, Predicate<Program.Stream> kind) {
    return tracks.stream()
        .filter(kind.and(stream -> !scrambled.get(stream.pid())))
        .findFirst()
        .orElse(null);
  }
}
