package io.mendcast.codec.splice;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.TsWriter;
import io.mendcast.codec.ts.SectionReader;
import io.mendcast.codec.ts.TsPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class SpliceTimesTest {
  @Test
  void aShortLastPacketOfSoundEndsSooner() {
    SoundEnd end = new SoundEnd();
    end.note(0, 3000, 0);
    end.note(27_000, 1000, 0);

    assertThat(end.isOverlappedBy(31_000, 0)).isTrue();
    assertThat(end.isOverlappedBy(36_000, 0)).isFalse();
    assertThat(end.isOverlappedBy(0, 3_000_000_000L)).as("long after").isFalse();
  }

  @Test
  void aNewInputIsShownAfterTheFramesThatWereSentAhead() {
    Restamper times = new Restamper();
    times.noteFrame(0, 18_000, 0);
    times.noteFrame(3600, 7200, 0);
    times.anchor(500_000, 500_000, 0);
    assertThat(times.shifted(500_000)).isEqualTo(21_600);
  }

  @Test
  void aCueMovesWithTheFrames() {
    Restamper times = new Restamper();
    times.noteFrame(90_000, 90_000, 0);
    times.anchor(0, 0, 0);
    byte[] packet = new TsWriter().section(0x50, 0xFC, 0, 0, 0, new byte[10]).bytes();
    int at = TsPacket.payloadStart(packet, 0) + 1;
    long before = ByteBuffer.wrap(packet).getLong(at + 1);

    times.restamp(packet);

    assertThat(ByteBuffer.wrap(packet).getLong(at + 1) - before).isEqualTo(93_600);
    assertThat(SectionReader.crc(Arrays.copyOfRange(packet, at, at + 22), 22)).isZero();
  }
}
