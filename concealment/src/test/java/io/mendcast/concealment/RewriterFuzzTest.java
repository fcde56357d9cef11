package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static io.mendcast.concealment.TestStream.VIDEO;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Mending;
import io.mendcast.concealment.pes.Pes;
import io.mendcast.testkit.Fuzz;
import io.mendcast.testkit.Slow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** No stream, with holes anywhere, makes concealment throw, hang or grow. */
@Slow
public class RewriterFuzzTest {
  private static final List<TestStream> STREAMS =
      Stream.of("cabac", "cavlc", "hevc", "mpeg2").map(TestStream::named).toList();
  private static final byte[] PES_START = {0, 0, 1, (byte) 0xE0};
  private static final int HOLES = 4;

  /** A receiver runs out of time, and so must this: after so many looks at the clock. */
  private static final int STEPS_IN_TIME = 40;

  @Test
  void video() throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    for (int i = 0; i < STREAMS.size(); i++) {
      List<byte[]> parts = new ArrayList<>(List.of(new byte[] {(byte) i, 20, 21, 40, 66}));
      STREAMS.get(i).units(VIDEO).stream().limit(19).forEach(unit -> parts.add(unit.bytes()));
      seeds.add(Bytes.concat(parts.toArray(byte[][]::new)));
    }
    Fuzz.run(Video.class, seeds, 40);
  }

  @Test
  void transport() throws Exception {
    List<byte[]> seeds = new ArrayList<>();
    for (TestStream stream : STREAMS) {
      byte[] seed = Arrays.copyOf(stream.bytes(), 85 * PACKET_BYTES);
      IntStream.of(20, 21, 50, 70).forEach(packet -> seed[packet * PACKET_BYTES] = 0);
      seeds.add(seed);
    }
    Fuzz.run(Transport.class, seeds, 40);
  }

  /** The codec, the numbers of the TS packets that are lost, and then PES packets. */
  public static class Video {
    public static void fuzzerTestOneInput(byte[] data) {
      if (data.length <= HOLES) {
        return;
      }
      TestStream like = STREAMS.get(data[0] & 3);
      List<byte[]> packets = new ArrayList<>(List.of(like.packet(1), like.packet(2)));
      Outlet outlet =
          new Outlet(written -> packets.addAll(new TestStream(written).payloads(new BitSet())));
      PesWriter writer = new PesWriter(VIDEO, PES_START[3], outlet);
      for (int at = 1 + HOLES; at + PesHeader.FIXED_BYTES < data.length; ) {
        int next =
            Bytes.indexOf(
                Arrays.copyOfRange(data, at + PesHeader.FIXED_BYTES, data.length), PES_START);
        int end = next < 0 ? data.length : at + PesHeader.FIXED_BYTES + next;
        writer.write(
            new Pes(Arrays.copyOfRange(data, at, end), false, List.of()).with(new byte[0]));
        at = end;
      }
      outlet.release();
      for (int i = 1; i <= HOLES; i++) {
        packets.set((data[i] & 0xFF) % packets.size(), Concealer.HOLE);
      }
      conceal(packets);
    }
  }

  /** TS packets, of which those without a sync byte are lost. */
  public static class Transport {
    public static void fuzzerTestOneInput(byte[] data) {
      TestStream stream = new TestStream(data);
      BitSet lost = new BitSet();
      for (int i = 0; i < stream.packets(); i++) {
        lost.set(i, data[i * PACKET_BYTES] != TsPacket.SYNC);
      }
      conceal(stream.payloads(lost));
    }
  }

  private static void conceal(List<byte[]> payloads) {
    int[] steps = {0};
    Mending mending =
        new Mending(Mending.MotionSources.ALL, () -> steps[0]++ > STEPS_IN_TIME, notice -> {});
    List<Replay.Sent> sent = payloads.stream().map(bytes -> new Replay.Sent(bytes, 0)).toList();
    byte[] output = Replay.conceal(sent, 0, mending);
    for (int at = 0; at < output.length; at += PACKET_BYTES) {
      if (output[at] != TsPacket.SYNC || at + PACKET_BYTES > output.length) {
        throw new AssertionError("expected whole TS packets");
      }
    }
  }
}
