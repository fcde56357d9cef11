package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.frames.DamageGraph;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.StreamListener;
import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Pacer;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A whole stream's programs and frames, and what any loss does to them. It is immutable. */
public final class StreamIndex {
  private final List<Frame> frames;
  private final List<Program> programs;
  private final List<String> notices;
  private final long[] packetsByPid;
  private final int packetCount;
  private final long durationNanos;
  private final DamageGraph graph;
  private final int[] weights;

  private StreamIndex(Builder builder) {
    frames = List.copyOf(builder.frames);
    programs = List.copyOf(builder.programs.values());
    notices = List.copyOf(builder.notices);
    packetsByPid = builder.packetsByPid.clone();
    packetCount = builder.packets;
    // The last packet takes as long as the average one.
    durationNanos = builder.lastNanos + builder.lastNanos / Math.max(1, packetCount - 1);
    graph = new DamageGraph(frames, builder.videoPids);
    weights = graph.weights();
  }

  /** Indexes a stream of clean 188-byte packets. */
  public static StreamIndex of(byte[] cleanTs) {
    Builder builder = builder();
    for (int at = 0; at <= cleanTs.length - PACKET_BYTES; at += PACKET_BYTES) {
      builder.accept(cleanTs, at);
    }
    return builder.build();
  }

  public static Builder builder() {
    return new Builder();
  }

  /** Returns the frames of all PIDs in decode order. A frame's id is its place in this list. */
  public List<Frame> frames() {
    return frames;
  }

  /** Returns how many frames the loss of this whole frame damages, itself included. */
  public int weight(Frame frame) {
    return weights[(int) frame.id()];
  }

  /** Returns the ids of the frames that are damaged when the numbered TS packets are lost. */
  public BitSet damagedFrames(BitSet lostTsPackets) {
    return graph.damagedFrames(lostTsPackets);
  }

  /** Returns every program that the tables listed, with every stream that it had at any time. */
  public List<Program> programs() {
    return programs;
  }

  /** Returns what there is to say about content that cannot be weighed or timed. */
  public List<String> notices() {
    return notices;
  }

  public int packetCount() {
    return packetCount;
  }

  public long packetCount(int pid) {
    return packetsByPid[pid];
  }

  /** Returns how long the stream takes when a {@link Pacer} times it. */
  public long durationNanos() {
    return durationNanos;
  }

  public long bitsPerSecond() {
    return durationNanos == 0 ? 0 : Math.round(packetCount * 8e9 * PACKET_BYTES / durationNanos);
  }

  /**
   * Takes the packets of a stream in turn. It looks ahead for the first tables, so that frames
   * which come before them are indexed too.
   */
  public static final class Builder implements TsSink {
    private static final int MAX_LOOKAHEAD_PACKETS = 1 << 15;

    /** 200 GB. The rest of a longer stream is left out. */
    private static final int MAX_PACKETS = 1 << 30;

    private final List<Frame> frames = new ArrayList<>();
    private final Map<Integer, Program> programs = new TreeMap<>();
    private final Set<String> notices = new LinkedHashSet<>();
    private final long[] packetsByPid = new long[TsPacket.PID_COUNT];
    private final List<byte[]> lookahead = new ArrayList<>();
    private final StreamAnalyzer analyzer;
    private final Pacer pacer;
    private short[] videoPids = new short[1024];
    private List<Program> latestPrograms = List.of();
    private boolean lookingAhead = true;
    private int packets;
    private long lastNanos;

    private Builder() {
      pacer = new Pacer((bytes, offset, timeNanos) -> lastNanos = timeNanos);
      analyzer =
          new StreamAnalyzer(
              new StreamListener() {
                @Override
                public void onFrame(Frame frame) {
                  frames.add(frame);
                }

                @Override
                public void onNotice(String notice) {
                  notices.add(notice);
                }
              });
    }

    @Override
    public void accept(byte[] bytes, int offset) {
      if (!lookingAhead) {
        index(bytes, offset);
        return;
      }
      lookahead.add(Arrays.copyOfRange(bytes, offset, offset + PACKET_BYTES));
      if ((analyzer.readTable(bytes, offset) && analyzer.hasAllTables())
          || lookahead.size() == MAX_LOOKAHEAD_PACKETS) {
        catchUp();
      }
    }

    /** Ends the stream. */
    public StreamIndex build() {
      catchUp();
      analyzer.finish();
      pacer.finish();
      if (!pacer.hasRate()) {
        notices.add("the stream has no usable clock, so it is timed at the default rate");
      }
      return new StreamIndex(this);
    }

    private void catchUp() {
      lookingAhead = false;
      lookahead.forEach(packet -> index(packet, 0));
      lookahead.clear();
    }

    private void index(byte[] bytes, int offset) {
      if (packets == MAX_PACKETS) {
        notices.add("only the first " + MAX_PACKETS + " packets are indexed");
        return;
      }
      if (packets == videoPids.length) {
        videoPids = Arrays.copyOf(videoPids, 2 * packets);
      }
      int pid = TsPacket.pid(bytes, offset);
      Content content = analyzer.accept(bytes, offset);
      boolean video = content == Content.VIDEO || content == Content.PARAMETER_SETS;
      videoPids[packets++] = (short) (video ? pid : -1);
      packetsByPid[pid]++;
      pacer.accept(bytes, offset);
      if (content == Content.TABLE && !analyzer.programs().equals(latestPrograms)) {
        latestPrograms = analyzer.programs();
        latestPrograms.forEach(p -> programs.merge(p.number(), p, Builder::union));
      }
    }

    private static Program union(Program earlier, Program later) {
      Set<Program.Stream> streams = new LinkedHashSet<>(earlier.streams());
      streams.addAll(later.streams());
      return new Program(later.number(), later.pmtPid(), List.copyOf(streams));
    }
  }
}
