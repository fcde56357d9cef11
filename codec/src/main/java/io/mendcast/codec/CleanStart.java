package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import com.google.common.collect.Lists;
import com.google.common.primitives.Bytes;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.TablePackets;
import io.mendcast.codec.ts.TsPacket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds back a stream that was joined in the middle until a decoder can begin. What it lets through
 * is the latest PAT and PMTs, and then the stream unchanged from the next key frame on.
 *
 * <p>It does not wait for a key frame that it could never see: with no video that it can parse, it
 * opens as soon as it has the tables, and in any case when its patience ends.
 */
public final class CleanStart {
  /** Outlasts x264's default GOP, which is 250 frames. */
  static final Duration KEY_FRAME_PATIENCE = Duration.ofSeconds(12);

  /** Tables come at least twice a second. */
  static final Duration TABLE_PATIENCE = Duration.ofSeconds(2);

  /** Covers the way from the first packet of a frame to its first slice, which tells its type. */
  private static final int MAX_HELD_PACKETS = 1024;

  private static final int PACKETS_A_PIECE = 7;
  private static final long NONE = -1;

  @SuppressWarnings("ArrayRecordComponent") // Never compared or changed.
  private record Held(long number, byte[] bytes, boolean isTable) {}

  private final Deque<Held> held = new ArrayDeque<>();

  /** The tables before the packets that are held. */
  private final TablePackets tables = new TablePackets();

  /** Gone once the stream flows. */
  private @Nullable StreamAnalyzer analyzer = new StreamAnalyzer(this::onFrame);

  private long packets;
  private long firstNanos;
  private long startPacket = NONE;

  /**
   * Takes whole TS packets, and returns what to put out now, in pieces that each fit a datagram if
   * the input does.
   */
  public List<byte[]> accept(byte[] bytes, long nowNanos) {
    StreamAnalyzer reading = analyzer;
    if (reading == null) {
      return List.of(bytes);
    }
    if (packets == 0) {
      firstNanos = nowNanos;
    }
    for (int at = 0; at + PACKET_BYTES <= bytes.length; at += PACKET_BYTES) {
      boolean isTable = reading.accept(bytes, at) == Content.TABLE;
      held.add(new Held(packets++, Arrays.copyOfRange(bytes, at, at + PACKET_BYTES), isTable));
      if (startPacket == NONE && isHopeless(reading, bytes, at, nowNanos - firstNanos)) {
        startPacket = isTable ? packets : packets - 1;
      }
    }
    passOver(startPacket != NONE ? startPacket : packets - MAX_HELD_PACKETS);
    return startPacket != NONE ? open() : List.of();
  }

  private void onFrame(Frame frame) {
    if (frame.isKey() && startPacket == NONE) {
      startPacket = frame.firstPacket();
    }
  }

  private static boolean isHopeless(StreamAnalyzer reading, byte[] bytes, int at, long waitNanos) {
    if (!reading.readsVideo()) {
      return reading.hasAllTables() || waitNanos >= TABLE_PATIENCE.toNanos();
    }
    return waitNanos >= KEY_FRAME_PATIENCE.toNanos()
        || (reading.isVideo(TsPacket.pid(bytes, at)) && TsPacket.isScrambled(bytes, at));
  }

  /** Drops the packets before the given one, but for the tables among them. */
  private void passOver(long number) {
    while (!held.isEmpty() && held.getFirst().number < number) {
      Held packet = held.removeFirst();
      if (packet.isTable) {
        tables.accept(packet.bytes, 0);
      }
    }
  }

  private List<byte[]> open() {
    List<byte[]> all = new ArrayList<>(tables.packets());
    held.forEach(packet -> all.add(packet.bytes));
    analyzer = null;
    held.clear();
    return Lists.partition(all, PACKETS_A_PIECE).stream()
        .map(piece -> Bytes.concat(piece.toArray(byte[][]::new)))
        .toList();
  }
}
