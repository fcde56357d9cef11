package io.mendcast.encoder.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.TsMuxer;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;

class SoundCodecTest {
  /** The bytes are those that ffmpeg 5.1 writes. */
  @Test
  void soundHasTheHeadersThatOtherProgramsExpect() {
    HexFormat hex = HexFormat.of();
    TsMuxer opus = new TsMuxer(0x1B, SoundCodec.OPUS.track());
    opus.addSound(SoundCodec.OPUS.withHeader(SoundCodec.OPUS.silence()), 0);
    opus.flushSound();

    assertThat(hex.formatHex(opus.take()))
        .contains("06e101f00a05044f7075737f028002", "000001bd")
        .endsWith("7fe003fcfffe");
    assertThat(hex.formatHex(SoundCodec.OPUS.withHeader(new byte[255]))).startsWith("7fe0ff0000");
    assertThat(hex.formatHex(SoundCodec.AAC.withHeader(SoundCodec.AAC.silence())))
        .isEqualTo("fff14c8001bffc211004608c1c");
  }
}
