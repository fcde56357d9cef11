package io.mendcast.benchmarks.conceal;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import io.mendcast.simulator.ReceivedClip;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class StrictDecodersTest {
  @Test
  void theyFailOnHolesAndPlayEveryFrameOnceThoseAreConcealed(@TempDir Path folder)
      throws IOException {
    Needs.ffmpeg("libx264");
    Needs.cppLibrary("wels/codec_api.h", "openh264");
    Path file = folder.resolve("clip.ts");
    Footage.ffmpeg(
        List.of("-f", "lavfi", "-i", "testsrc2=s=176x144:r=30:d=4"),
        "-c:v libx264 -threads 1 -g 30 -crf 14",
        file);
    Clip clip = Footage.read(file);
    BitSet lost = Viewing.withLosses(clip, LossModel.independent(0.05), 1).lostTsPackets();
    clip.index().frames().stream()
        .filter(frame -> frame.isKey() && frame.id() > 0)
        .forEach(key -> lost.set((int) key.lastPacket() - 3));
    ReceivedClip received = Viewing.without(clip, lost);

    try (StrictDecoders decoders = new StrictDecoders(Needs.checkout())) {
      StrictDecoders.Outcome perfect = new StrictDecoders.Outcome(120, 0);
      assertThat(decoders.ffmpeg(received.bytes()).errors()).isPositive();
      assertThat(decoders.openH264(received.bytes()).errors()).isPositive();
      assertThat(decoders.ffmpeg(Viewing.concealed(received))).isEqualTo(perfect);
      assertThat(decoders.openH264(Viewing.concealed(received))).isEqualTo(perfect);
    }
  }
}
