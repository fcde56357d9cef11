package io.mendcast.codec.splice;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.multiplex.ProgramMap;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.ProgramTables;
import io.mendcast.codec.ts.TsPacket;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One input of a failover: its tables, whether it is alive, and all its packets since its last key
 * frame, so that it can start at any moment.
 */
final class WatchedStream {
  /** 32 MB, which is a GOP of 10 s at 25 Mbit/s. */
  private static final int MAX_HELD_PACKETS = (32 << 20) / PACKET_BYTES;

  /** Outlasts x264's default GOP. A stream without key frames then starts at any frame. */
  private static final long KEY_FRAME_PATIENCE_NANOS = 12_000_000_000L;

  /** A track that has been mute for so long no longer leads, and is not waited for. */
  private static final long MUTE_NANOS = 2_000_000_000L;

  /** The standard lets a frame come up to 1 s before it is decoded, and some take longer. */
  private static final long MAX_CLOCK_LEAD = 3 * Ticks.SECOND;

  /**
   * A packet, and when it came.
   *
   * @param clockLead how far decoding times were ahead of the PCR then, or NONE
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  record Packet(long number, byte[] bytes, long nanos, long clockLead) {}

  final Liveness liveness = new Liveness();

  private final StreamAnalyzer analyzer = new StreamAnalyzer(this::handleFrame);
  private final ProgramTables tables = new ProgramTables(limit -> {}, () -> {});
  private final Deque<Packet> held = new ArrayDeque<>();

  /** On air, the packets that have yet to go out. */
  private final Deque<Packet> waiting = new ArrayDeque<>();

  private final boolean holdsOnAir;
  private @Nullable ProgramMap program;
  private boolean mayHaveVideo = true;
  private boolean onAir;
  private long packets;
  private long nowNanos;
  private long lastPcr = Ticks.NONE;
  private long clockLead = Ticks.NONE;
  private boolean scrambled;
  private long scrambledNanos;

  // The leading track is the first video that is heard, or else the first sound.
  private int leadPid = -1;
  private boolean leadIsVideo;
  private long leadNanos;

  /** Whether the held packets begin where a decoder can, and when such a place last came. */
  private boolean canStart;

  private long keyFrameNanos;
  private boolean justBegan;

  /** Only an input that may have to start again right after it has stopped need hold on air. */
  WatchedStream(boolean holdsOnAir) {
    this.holdsOnAir = holdsOnAir;
  }

  void accept(byte[] bytes, int offset, long nanos) {
    nowNanos = nanos;
    justBegan = false;
    byte[] packet = Arrays.copyOfRange(bytes, offset, offset + PACKET_BYTES);
    long number = packets++;
    Content content = analyzer.accept(packet, 0);
    if (content == Content.TABLE) {
      readTable(packet);
    }
    if (TsPacket.pcr(packet, 0) >= 0) {
      lastPcr = TsPacket.pcr(packet, 0) / Ticks.PCR_A_TICK;
    }
    if (isPictureOrSound(content) && !TsPacket.hasError(packet, 0)) {
      handleContent(packet, content, number);
    }
    Packet next = new Packet(number, packet, nanos, clockLead);
    held.add(next);
    // An input that is dead may send padding and tables for ever.
    if (held.size() > MAX_HELD_PACKETS || (onAir && !holdsOnAir) || !liveness.isAlive(nanos)) {
      held.clear();
      canStart = false;
    }
    if (onAir) {
      waiting.add(next);
    }
    if (waiting.size() > 2 * MAX_HELD_PACKETS) {
      waiting.remove();
    }
  }

  /** On air, the held packets and all after them wait until they are taken. */
  void setOnAir(boolean now) {
    onAir = now;
    waiting.clear();
    waiting.addAll(now ? held : List.of());
  }

  /** Tells whether it is alive, and its held packets begin where a decoder can. */
  boolean isReady(long nanos) {
    return canStart && liveness.isAlive(nanos);
  }

  /** Tells whether the last packet showed that the held ones begin a key frame. */
  boolean hasJustBegun() {
    return justBegan;
  }

  @Nullable Packet peek() {
    return waiting.peek();
  }

  Packet take() {
    return waiting.remove();
  }

  /** Returns its program, unless it has several or none. It is the same object until it changes. */
  @Nullable ProgramMap program() {
    return program;
  }

  Optional<byte[]> pat() {
    return tables.pat();
  }

  int leadPid() {
    return leadPid;
  }

  boolean isScrambled() {
    return scrambled;
  }

  /** Returns the codecs of its first picture and its first sound. */
  List<String> codecs() {
    List<Program.Stream> all =
        tables.programs().stream().flatMap(each -> each.streams().stream()).toList();
    return List.of(Content.VIDEO, Content.AUDIO).stream()
        .flatMap(kind -> all.stream().filter(track -> track.content() == kind).limit(1))
        .map(Program.Stream::codec)
        .toList();
  }

  private static boolean isPictureOrSound(Content content) {
    return switch (content) {
      case VIDEO, PARAMETER_SETS, AUDIO, UNKNOWN -> true;
      case TABLE, SPLICE, PADDING, OTHER -> false;
    };
  }

  private void handleContent(byte[] packet, Content content, long number) {
    if (!liveness.isAlive(nowNanos)) {
      canStart = false;
      keyFrameNanos = nowNanos;
    }
    liveness.handleContent(nowNanos);
    if (TsPacket.isScrambled(packet, 0)) {
      scrambled = true;
      scrambledNanos = nowNanos;
    }
    if (!TsPacket.startsUnit(packet, 0)) {
      return;
    }
    scrambled &= nowNanos - scrambledNanos < MUTE_NANOS;
    int pid = TsPacket.pid(packet, 0);
    long dts = Ticks.dts(packet);
    if (dts != Ticks.NONE) {
      handleTime(pid, dts, content == Content.VIDEO || content == Content.PARAMETER_SETS);
    }
    if (!awaitsKeyFrame() && (pid == leadPid || scrambled)) {
      beginAt(number);
    }
  }

  private void handleTime(int pid, long dts, boolean video) {
    if (pid != leadPid
        && leadPid >= 0
        && nowNanos - leadNanos < MUTE_NANOS
        && (leadIsVideo || !video)) {
      return;
    }
    leadIsVideo = video || (pid == leadPid && leadIsVideo);
    leadPid = pid;
    leadNanos = nowNanos;
    liveness.handleFrame(dts, nowNanos);
    long lead = Ticks.after(dts, lastPcr);
    if (lastPcr != Ticks.NONE && lead >= 0 && lead < MAX_CLOCK_LEAD) {
      clockLead = lead;
    }
  }

  /** It does not wait for a key frame that it could never see. */
  private boolean awaitsKeyFrame() {
    if (leadIsVideo && nowNanos - leadNanos < MUTE_NANOS) {
      return nowNanos - keyFrameNanos < KEY_FRAME_PATIENCE_NANOS;
    }
    return mayHaveVideo && liveness.steadyNanos(nowNanos) < MUTE_NANOS;
  }

  private void handleFrame(Frame frame) {
    if (frame.isKey() && (frame.pid() == leadPid || !leadIsVideo)) {
      // The analyzer speaks before this packet has been noted, and a new start must outlast that.
      if (!liveness.isAlive(nowNanos)) {
        liveness.handleContent(nowNanos);
      }
      keyFrameNanos = nowNanos;
      beginAt(frame.firstPacket());
    }
  }

  private void beginAt(long number) {
    while (!held.isEmpty() && held.element().number < number) {
      held.remove();
    }
    canStart = held.isEmpty() ? number == packets - 1 : held.element().number == number;
    justBegan = canStart;
  }

  private void readTable(byte[] packet) {
    tables.accept(packet, 0);
    List<Program> all = tables.programs();
    mayHaveVideo =
        all.stream().allMatch(each -> each.streams().isEmpty())
            || all.stream()
                .flatMap(each -> each.streams().stream())
                .anyMatch(track -> track.content() == Content.VIDEO);
    ProgramMap now =
        all.size() != 1
            ? null
            : tables
                .pmtOf(all.get(0).number())
                .map(pmt -> new ProgramMap(all.get(0), pmt))
                .orElse(null);
    program = now != null && now.equals(program) ? program : now;
  }
}
