package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.frames.FrameType;
import io.mendcast.codec.ts.Program;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Drops one frame from a stream, and sets the predicted damage beside what ffmpeg shows. */
final class DropTrial {
  /** The most frames that a decoder can hold or reorder. */
  private static final int MARGIN = 16;

  private record Excerpt(int from, int to, BitSet lost) {}

  /** Frames by id. The real damage is the pictures that changed, and those that were withheld. */
  record Damage(Frame dropped, BitSet predicted, BitSet real, BitSet withheld) {}

  private final Ffmpeg ffmpeg;
  private final byte[] ts;
  private final StreamIndex index;
  private final List<Frame> frames;
  private final int pid;
  private final Map<List<Integer>, Map<Long, String>> undamaged = new HashMap<>();

  DropTrial(Ffmpeg ffmpeg, byte[] ts) {
    this.ffmpeg = ffmpeg;
    this.ts = ts;
    index = StreamIndex.of(ts);
    frames = index.frames();
    pid = frames.get(0).pid();
  }

  StreamIndex index() {
    return index;
  }

  /**
   * Returns how many pictures ffmpeg makes of the whole stream, and checks that each is a frame.
   */
  int decodedFrames() throws Exception {
    Map<Long, String> hashes = baseline(0, frames.size());
    assertThat(frames.stream().map(Frame::pts)).containsAll(hashes.keySet());
    return hashes.size();
  }

  /** Drops each of the frames by itself. */
  List<Damage> drop(List<Frame> dropped) throws Exception {
    List<Excerpt> excerpts = dropped.stream().map(this::excerptWithout).toList();
    List<Map<Long, String>> decoded =
        ffmpeg.hashes(excerpts.stream().map(e -> cut(e.from(), e.to(), e.lost())).toList(), pid);
    List<Damage> damage = new ArrayList<>();
    for (int i = 0; i < dropped.size(); i++) {
      damage.add(compare(dropped.get(i), excerpts.get(i), decoded.get(i)));
    }
    return damage;
  }

  /**
   * To save time, only an excerpt is decoded: from an entry point well before the dropped frame to
   * well after the first key frame beyond the predicted damage.
   */
  private Excerpt excerptWithout(Frame dropped) {
    BitSet lost = new BitSet();
    for (int at = (int) dropped.firstPacket(); at <= dropped.lastPacket(); at++) {
      lost.set(at, TsPacket.pid(ts, at * PACKET_BYTES) == pid);
    }
    int from = Math.max(0, (int) dropped.id() - MARGIN);
    while (from > 0 && !isEntryPoint(frames.get(from))) {
      from--;
    }
    int to = index.damagedFrames(lost).length();
    while (to < frames.size() && !frames.get(to).isKey()) {
      to++;
    }
    return new Excerpt(from, Math.min(frames.size(), to + MARGIN), lost);
  }

  private Damage compare(Frame dropped, Excerpt excerpt, Map<Long, String> after) throws Exception {
    BitSet predicted = index.damagedFrames(excerpt.lost());
    assertThat(predicted.cardinality())
        .as("weight of %s", dropped)
        .isEqualTo(index.weight(dropped));
    Map<Long, String> before = baseline(excerpt.from(), excerpt.to());
    Damage damage = new Damage(dropped, predicted, new BitSet(), new BitSet());
    for (Frame frame : frames.subList((int) dropped.id(), excerpt.to())) {
      String hash = baseline(0, frames.size()).get(frame.pts());
      if (hash != null && hash.equals(before.get(frame.pts()))) {
        damage.real().set((int) frame.id(), !hash.equals(after.get(frame.pts())));
        damage.withheld().set((int) frame.id(), !after.containsKey(frame.pts()));
      } else {
        assertThat(hash).as("the excerpt's picture of %s", frame).isNull();
        predicted.clear((int) frame.id()); // Not decodable even without loss.
      }
    }
    return damage;
  }

  /** A key frame that carries as many parameter sets as any frame does. */
  private boolean isEntryPoint(Frame frame) {
    int sets = frame.carried().size();
    return frame.isKey()
        && frame.type() == FrameType.I
        && frames.stream().allMatch(other -> other.carried().size() <= sets);
  }

  private Map<Long, String> baseline(int from, int to) throws Exception {
    List<Integer> key = List.of(from, to);
    if (!undamaged.containsKey(key)) {
      undamaged.put(key, ffmpeg.hashes(List.of(cut(from, to, new BitSet())), pid).get(0));
    }
    return undamaged.get(key);
  }

  /** Renumbers the packets, or ffmpeg would take the frame before the gap for a corrupt one. */
  private byte[] cut(int from, int to, BitSet lost) {
    Program.Stream video =
        index.programs().stream()
            .flatMap(program -> program.streams().stream())
            .filter(stream -> stream.pid() == pid)
            .findFirst()
            .orElseThrow();
    Map<String, Integer> types =
        Map.of("h264", TsWriter.H264, "hevc", TsWriter.HEVC, "mpeg2video", TsWriter.MPEG2);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(new TsWriter().pat(1).pmt(1, types.get(video.codec()), pid).bytes());
    int continuity = 0;
    for (int at = (int) frames.get(from).firstPacket();
        at <= frames.get(to - 1).lastPacket();
        at++) {
      byte[] packet = Samples.packets(ts, at, at + 1);
      if (TsPacket.pid(packet, 0) == pid && (packet[3] & 0x10) != 0 && !lost.get(at)) {
        packet[3] = (byte) (packet[3] & 0xF0 | continuity++ & 0x0F);
        out.writeBytes(packet);
      }
    }
    return out.toByteArray();
  }
}
