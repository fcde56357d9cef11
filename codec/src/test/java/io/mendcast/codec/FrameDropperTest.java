package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.codec.ts.TsSink;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FrameDropperTest {
  @ParameterizedTest
  @ValueSource(strings = {"h264.ts", "hevc.ts", "mpeg2.ts"})
  void dropsWholeFramesAndDamagesNoOther(String name) {
    byte[] ts = Samples.synthetic(name);
    StreamIndex index = StreamIndex.of(ts);

    BitSet dropped = dropped(ts, true);

    List<Frame> damaged =
        index.damagedFrames(dropped).stream().mapToObj(index.frames()::get).toList();
    assertThat(damaged)
        .noneMatch(Frame::isReference)
        .allMatch(
            frame ->
                dropped.get((int) frame.firstPacket()) && dropped.get((int) frame.lastPacket()));
    assertThat(dropped.stream())
        .allMatch(packet -> TsPacket.pid(ts, packet * PACKET_BYTES) == TsWriter.VIDEO_PID);
    if (index.frames().stream().filter(frame -> !frame.isReference()).count() > 1) {
      assertThat(damaged).isNotEmpty();
    }
    assertThat(dropped(ts, false).isEmpty()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"h264.ts, 0x1B", "mpeg2.ts, 0x02"})
  void dropsNothingWhereFramesShareAPesPacket(String name, int streamType) {
    byte[] ts = Samples.synthetic(name);
    List<Frame> frames = StreamIndex.of(ts).frames();
    TsWriter pairs = TsWriter.video(streamType);
    for (int i = 0; i + 1 < frames.size(); i += 2) {
      pairs.pes(
          TsWriter.VIDEO_PID,
          3000L * i,
          Samples.elementary(
              ts, TsWriter.VIDEO_PID, frames.get(i).firstPacket(), frames.get(i + 1).lastPacket()));
    }

    assertThat(dropped(pairs.bytes(), true).isEmpty()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"h264.ts", "hevc.ts", "mpeg2.ts"})
  void leavesNoGapInTheCountersAndKeepsEveryPcr(String name) {
    byte[] ts = Samples.synthetic(name);

    byte[] out = run(ts, true).stream();

    assertThat(counterGaps(out)).isZero();
    assertThat(pcrs(out)).isEqualTo(pcrs(ts));
    assertThat(StreamIndex.of(out).frames()).hasSizeLessThan(30);
  }

  @Test
  void aDuplicatePacketGoesOrStaysWithItsOriginal() {
    byte[] ts = Samples.synthetic("mpeg2.ts");
    ByteArrayOutputStream doubled = new ByteArrayOutputStream();
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      doubled.write(ts, at, PACKET_BYTES);
      if (TsPacket.pid(ts, at) == TsWriter.VIDEO_PID) {
        doubled.write(ts, at, PACKET_BYTES);
      }
    }

    Outcome outcome = run(doubled.toByteArray(), true);

    assertThat(outcome.emptied().cardinality()).isEqualTo(2 * dropped(ts, true).cardinality());
    assertThat(counterGaps(outcome.stream())).isZero();
  }

  @Test
  void aGapInTheInputStaysAGap() {
    byte[] ts = Samples.synthetic("h264.ts");
    int lost = (int) StreamIndex.of(ts).frames().get(9).lastPacket() * PACKET_BYTES;
    byte[] damaged =
        Samples.join(
            Arrays.copyOf(ts, lost), Arrays.copyOfRange(ts, lost + PACKET_BYTES, ts.length));

    assertThat(counterGaps(run(damaged, true).stream())).isEqualTo(1);
  }

  /** Counts the steps of the video's counter that ISO/IEC 13818-1, 2.4.3.3 does not allow. */
  private static int counterGaps(byte[] ts) {
    int gaps = 0;
    byte[] last = null;
    int counter = -1;
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      byte[] packet = Arrays.copyOfRange(ts, at, at + PACKET_BYTES);
      if (TsPacket.pid(packet, 0) == TsWriter.VIDEO_PID) {
        int step = TsPacket.hasPayload(packet, 0) && !Arrays.equals(packet, last) ? 1 : 0;
        gaps += last != null && TsPacket.continuity(packet, 0) != (counter + step) % 16 ? 1 : 0;
        counter = TsPacket.continuity(packet, 0);
        last = packet;
      }
    }
    return gaps;
  }

  private static long[] pcrs(byte[] ts) {
    return IntStream.range(0, ts.length / PACKET_BYTES)
        .mapToLong(packet -> TsPacket.pcr(ts, packet * PACKET_BYTES))
        .filter(pcr -> pcr >= 0)
        .toArray();
  }

  /** What came out, and the packets of the input whose payload did not. */
  private record Outcome(byte[] stream, BitSet emptied) {}

  private static BitSet dropped(byte[] ts, boolean wanted) {
    return run(ts, wanted).emptied();
  }

  private static Outcome run(byte[] ts, boolean wanted) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    BitSet emptied = new BitSet();
    int[] count = {0};
    FrameDropper.Policy policy =
        new FrameDropper.Policy() {
          @Override
          public boolean drops(double usualBytes) {
            return wanted;
          }

          @Override
          public void dropped() {
            emptied.set(count[0]++);
          }
        };
    TsSink sink =
        (bytes, offset) -> {
          boolean had = TsPacket.hasPayload(ts, count[0] * PACKET_BYTES);
          emptied.set(count[0]++, had && !TsPacket.hasPayload(bytes, offset));
          out.write(bytes, offset, PACKET_BYTES);
        };
    FrameDropper dropper = new FrameDropper(policy, sink);
    for (int offset = 0; offset < ts.length; offset += PACKET_BYTES) {
      dropper.accept(ts, offset);
    }
    assertThat(count[0]).isEqualTo(ts.length / PACKET_BYTES);
    return new Outcome(out.toByteArray(), emptied);
  }
}
