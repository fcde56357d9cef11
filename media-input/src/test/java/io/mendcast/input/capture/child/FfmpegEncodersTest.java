package io.mendcast.input.capture.child;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.encoder.settings.VideoCodec;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

class FfmpegEncodersTest {
  private static final String LISTING =
      """
       V..... = Video
       V....D libopenh264          OpenH264 H.264 / AVC (codec h264)
       V....D libx264rgb           libx264 H.264 RGB (codec h264)
       V....D h264_new             Unheard of (codec h264)\r
       V....D h264_nvenc           NVIDIA NVENC H.264 encoder (codec h264)
       V....D mpeg4                MPEG-4 part 2
       V..... hevc_qsv             HEVC (Intel Quick Sync Video acceleration) (codec hevc)
      """;

  private final List<String> tried = new ArrayList<>();

  @Test
  void takesTheBestThatOpens() throws Exception {
    assertThat(choose(VideoCodec.H264, null)).isEqualTo("libopenh264");
    assertThat(tried).containsExactly("h264_nvenc", "libopenh264");
  }

  @Test
  void aNamedOneIsNotReplaced() {
    assertThatThrownBy(() -> choose(VideoCodec.H264, "h264_nvenc"))
        .hasMessageContaining("cannot open h264_nvenc (no device)");
    assertThat(tried).containsExactly("h264_nvenc");
  }

  @Test
  void anUnknownNameListsThoseThatExist() {
    assertThatThrownBy(() -> choose(VideoCodec.H264, "mpeg4"))
        .hasMessageEndingWith("h264_nvenc, libopenh264, h264_new for h264, and hevc_qsv for hevc");
  }

  @Test
  void saysWhyEachHasFailed() {
    assertThatThrownBy(() -> choose(VideoCodec.HEVC, null))
        .hasMessage("ffmpeg cannot open hevc_qsv (no device)");
  }

  private String choose(VideoCodec codec, @Nullable String wanted) throws Exception {
    return FfmpegEncoders.choose(
        codec,
        wanted,
        LISTING,
        name -> {
          tried.add(name);
          if (!name.startsWith("lib")) {
            throw new IOException("no device");
          }
        });
  }
}
