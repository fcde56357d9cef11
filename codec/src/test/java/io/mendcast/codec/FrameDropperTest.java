package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.TsPacket;
import java.util.BitSet;
import java.util.List;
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

  private static BitSet dropped(byte[] ts, boolean wanted) {
    BitSet dropped = new BitSet();
    int[] count = {0};
    FrameDropper.Policy policy =
        new FrameDropper.Policy() {
          @Override
          public boolean drops(double usualBytes) {
            return wanted;
          }

          @Override
          public void dropped() {
            dropped.set(count[0]++);
          }
        };
    FrameDropper dropper = new FrameDropper(policy, (bytes, offset) -> count[0]++);
    for (int offset = 0; offset < ts.length; offset += PACKET_BYTES) {
      dropper.accept(ts, offset);
    }
    assertThat(count[0]).isEqualTo(ts.length / PACKET_BYTES);
    return dropped;
  }
}
