package io.mendcast.cli;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Slow
class PliTest {
  /** Left alone, it makes no key frame but the first. */
  private static final String ENCODER =
      "gst-launch-1.0 -q rtpbin name=rtp rtp-profile=avpf"
          + " videotestsrc is-live=true num-buffers=900 pattern=ball"
          + " ! video/x-raw,width=160,height=96,framerate=30/1"
          + " ! x264enc tune=zerolatency speed-preset=ultrafast key-int-max=100000"
          + " ! mpegtsmux alignment=7 ! rtpmp2tpay ! rtp.send_rtp_sink_0"
          + " rtp.send_rtp_src_0 ! udpsink host=127.0.0.1 port=%d bind-address=127.0.0.1"
          + " udpsrc address=127.0.0.1 port=%d ! rtp.recv_rtcp_sink_0";

  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  void aGstreamerSenderMakesAKeyFrameForAJoiner() throws Exception {
    Needs.gstreamer("videotestsrc", "x264enc", "mpegtsmux", "rtpmp2tpay", "rtpbin");
    int rtpPort = Mendcast.freePort();
    int rtcpPort = Mendcast.freePort();
    mendcast.ready(
        "send",
        "--input=rtp://127.0.0.1:" + rtpPort,
        "--latency=200ms",
        "--pli-to=127.0.0.1:" + rtcpPort);
    Process early = mendcast.ready("receive", "--output=-");
    mendcast.start(
        new ProcessBuilder(ENCODER.formatted(rtpPort, rtcpPort).split(" "))
            .redirectError(Redirect.INHERIT));
    assertThat(frames(early, 20)).filteredOn(Frame::isKey).hasSize(1);

    Process joiner = mendcast.ready("receive", "--output=-");

    assertThat(frames(joiner, 1).get(0).isKey()).isTrue();
  }

  private static List<Frame> frames(Process receiver, int count) throws IOException {
    List<Frame> frames = new ArrayList<>();
    StreamAnalyzer analyzer = new StreamAnalyzer(frames::add);
    byte[] packet = new byte[PACKET_BYTES];
    while (frames.size() < count) {
      assertThat(receiver.getInputStream().readNBytes(packet, 0, PACKET_BYTES))
          .isEqualTo(PACKET_BYTES);
      analyzer.accept(packet, 0);
    }
    return frames;
  }
}
