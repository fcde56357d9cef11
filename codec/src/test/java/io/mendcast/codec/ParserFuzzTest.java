package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Pacer;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.Fuzz;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.File;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

/** No input makes a parser throw, hang or grow, or break what its callers rely on. */
@Slow
public class ParserFuzzTest {
  @Test
  void transport() throws Exception {
    UnaryOperator<byte[]> start = ts -> Samples.join(new byte[1], Samples.packets(ts, 0, 16));
    List<byte[]> seeds = mediaSeeds("ts", "", start);
    seeds.add(start.apply(Samples.synthetic("h264.ts")));
    seeds.add(start.apply(new TsWriter().pat(3).pmt(1, 0x1B, 0x100, 0x86, 0x101).bytes()));
    Fuzz.run(Transport.class, seeds);
  }

  @Test
  void h264() throws Exception {
    Fuzz.run(H264.class, videoSeeds("h264"));
  }

  @Test
  void hevc() throws Exception {
    Fuzz.run(Hevc.class, videoSeeds("hevc"));
  }

  @Test
  void mpeg2() throws Exception {
    Fuzz.run(Mpeg2.class, videoSeeds("mpeg2"));
  }

  /** Framing, clocks, tables and PES. The first byte sets how the rest is cut into chunks. */
  public static class Transport {
    public static void fuzzerTestOneInput(byte[] data) {
      if (data.length == 0) {
        return;
      }
      byte[] input = Arrays.copyOfRange(data, 1, data.length);
      byte[] ts = Samples.framed(input, 1 + 8 * (~data[0] & 0xFF));
      long[] timed = new long[2];
      Pacer pacer =
          new Pacer(
              (bytes, offset, timeNanos) -> {
                require(bytes[offset] == 0x47 && timeNanos >= timed[1], "a packet in order");
                timed[0]++;
                timed[1] = timeNanos;
              });
      for (int at = 0; at < ts.length; at += PACKET_BYTES) {
        pacer.accept(ts, at);
        mendChecksum(ts, at);
      }
      pacer.finish();
      require(timed[0] * PACKET_BYTES == ts.length, "every packet timed once");
      check(StreamIndex.of(ts));
    }

    /** A fuzzer never finds a CRC, and so would never get a changed table past it. */
    private static void mendChecksum(byte[] ts, int offset) {
      int start = TsPacket.payloadStart(ts, offset) + 1;
      int end = offset + PACKET_BYTES;
      if (TsPacket.startsUnit(ts, offset) && start + 3 < end && ts[start + 1] < 0) {
        int length = (TsPacket.uint16(ts, start + 1) & 0xFFF) - 1;
        if (length > 0 && start + length + 4 <= end) {
          int crc = SectionReader.crc(Arrays.copyOfRange(ts, start, end), length);
          ByteBuffer.wrap(ts).putInt(start + length, crc);
        }
      }
    }
  }

  /** An H.264 elementary stream. */
  public static class H264 {
    public static void fuzzerTestOneInput(byte[] data) {
      checkVideo(TsWriter.H264, data);
    }
  }

  /** An HEVC elementary stream. */
  public static class Hevc {
    public static void fuzzerTestOneInput(byte[] data) {
      checkVideo(TsWriter.HEVC, data);
    }
  }

  /** An MPEG-2 elementary stream. */
  public static class Mpeg2 {
    public static void fuzzerTestOneInput(byte[] data) {
      checkVideo(TsWriter.MPEG2, data);
    }
  }

  private static void checkVideo(int streamType, byte[] data) {
    TsWriter writer = TsWriter.video(streamType).payloadBytes(184 - data.length % 180);
    check(writer.pes(TsWriter.VIDEO_PID, 0, data).index());
  }

  private static void check(StreamIndex index) {
    for (int i = 0; i < index.frames().size(); i++) {
      Frame frame = index.frames().get(i);
      require(frame.id() == i, "ids in order");
      require(0 <= frame.firstPacket() && frame.firstPacket() <= frame.lastPacket(), "a range");
      require(frame.lastPacket() < index.packetCount(), "a range within the stream");
      require(index.weight(frame) >= 1, "a weight that counts the frame");
      for (long id : frame.references()) {
        require(id < i && index.frames().get((int) id).pid() == frame.pid(), "earlier references");
      }
    }
    BitSet lost = new BitSet();
    lost.set(index.packetCount() / 2);
    require(index.damagedFrames(lost).length() <= index.frames().size(), "damage to real frames");
  }

  private static void require(boolean holds, String what) {
    if (!holds) {
      throw new AssertionError("expected " + what);
    }
  }

  private static List<byte[]> videoSeeds(String codec) throws Exception {
    List<byte[]> seeds = mediaSeeds("annexb", codec, ParserFuzzTest::headersOf);
    seeds.add(headersOf(Samples.elementary(codec + ".ts")));
    return seeds;
  }

  /** The real streams make better seeds, but the run does not need them. */
  private static List<byte[]> mediaSeeds(
      String folder, String prefix, UnaryOperator<byte[]> shorten) throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    if (Needs.hasMedia()) {
      File[] files = Needs.media(folder).toFile().listFiles((dir, name) -> name.startsWith(prefix));
      Arrays.sort(files);
      for (File file : files) {
        seeds.add(shorten.apply(Files.readAllBytes(file.toPath())));
      }
    }
    return seeds;
  }

  /** Keeps the first bytes of the first units, so that mutations land in headers. */
  private static byte[] headersOf(byte[] stream) {
    List<byte[]> units = Samples.units(stream);
    byte[][] heads = new byte[Math.min(40, units.size())][];
    Arrays.setAll(
        heads, i -> Arrays.copyOf(units.get(i), Math.min(units.get(i).length, i < 4 ? 200 : 28)));
    return Samples.join(heads);
  }
}
