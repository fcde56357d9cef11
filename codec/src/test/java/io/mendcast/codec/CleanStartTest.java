package io.mendcast.codec;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.TsPacket;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CleanStartTest {
  private static final int END = 1 << 20;

  private final CleanStart gate = new CleanStart();

  @ParameterizedTest
  @ValueSource(strings = {"h264.ts", "hevc.ts", "mpeg2.ts"})
  void startsWithTheTablesAndThenTheStreamFromTheNextKeyFrame(String name) {
    byte[] ts = Samples.synthetic(name);
    List<Frame> keys = frames(ts).stream().filter(Frame::isKey).toList();
    for (int from = (int) keys.get(0).lastPacket() + 1;
        from < keys.get(1).firstPacket() - 3;
        from++) {
      byte[] out = pass(new CleanStart(), Samples.packets(ts, from, END), Duration.ZERO);

      assertThat(TsPacket.pid(out, 0)).isZero();
      assertThat(Samples.packets(out, 2, END))
          .isEqualTo(Samples.packets(ts, (int) keys.get(1).firstPacket(), END));
      assertThat(frames(out).get(0).pts()).isEqualTo(keys.get(1).pts());
    }
  }

  @Test
  void givesUpOnVideoWithNoKeyFrames() {
    byte[] ts = Samples.synthetic("h264.ts");
    List<Frame> frames = frames(ts);
    byte[] tables = Samples.packets(ts, 1, 3);
    byte[] between =
        Samples.packets(ts, (int) frames.get(1).firstPacket(), (int) frames.get(2).firstPacket());
    assertThat(pass(gate, tables, Duration.ZERO)).isEmpty();
    for (int i = 0; i < 2000; i++) {
      assertThat(pass(gate, between, CleanStart.KEY_FRAME_PATIENCE.minusMillis(1))).isEmpty();
    }
    assertThat(pass(gate, between, CleanStart.KEY_FRAME_PATIENCE))
        .isEqualTo(Samples.join(tables, between));
  }

  @Test
  void givesUpSoonerOnAStreamWithNoTables() {
    byte[] video = Samples.packets(Samples.synthetic("h264.ts"), 3, 5);
    assertThat(pass(gate, video, Duration.ZERO)).isEmpty();
    assertThat(pass(gate, video, CleanStart.TABLE_PATIENCE)).isEqualTo(video);
  }

  @Test
  void soundAloneStartsAtItsTables() {
    byte[] radio = TsWriter.video(0x0F).pes(TsWriter.VIDEO_PID, 0, new byte[500]).bytes();
    byte[] joined = Samples.join(Samples.packets(radio, 3, END), radio);
    assertThat(pass(gate, joined, Duration.ZERO)).isEqualTo(radio);
  }

  @Test
  void scrambledVideoStartsAtItsTables() {
    byte[] ts = Samples.packets(Samples.synthetic("h264.ts"), 1, 5);
    ts[2 * PACKET_BYTES + 3] |= (byte) 0x80;
    assertThat(pass(gate, ts, Duration.ZERO)).isEqualTo(ts);
  }

  private static byte[] pass(CleanStart gate, byte[] ts, Duration now) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int at = 0; at * PACKET_BYTES < ts.length; at += 7) {
      for (byte[] piece : gate.accept(Samples.packets(ts, at, at + 7), now.toNanos())) {
        assertThat(piece.length).isBetween(PACKET_BYTES, 7 * PACKET_BYTES);
        out.writeBytes(piece);
      }
    }
    return out.toByteArray();
  }

  private static List<Frame> frames(byte[] ts) {
    List<Frame> frames = new ArrayList<>();
    StreamAnalyzer analyzer = new StreamAnalyzer(frames::add);
    for (int at = 0; at < ts.length; at += PACKET_BYTES) {
      analyzer.accept(ts, at);
    }
    analyzer.finish();
    return frames;
  }
}
