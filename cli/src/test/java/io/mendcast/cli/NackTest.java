package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.testkit.TestClip;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.SocketTimeoutException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
@Slow
class NackTest {
  private static final String SOURCE =
      "gst-launch-1.0 -q rtpbin name=rtp rtp-profile=avpf"
          + " filesrc location=%s blocksize=1316 ! video/mpegts,systemstream=true,packetsize=188"
          + " ! identity sleep-time=4000 ! rtpmp2tpay"
          + " ! rtprtxsend max-size-packets=0 payload-type-map=application/x-rtp-pt-map,33=(uint)96"
          + " ! rtp.send_rtp_sink_0"
          + " rtp.send_rtp_src_0 ! udpsink sync=false host=127.0.0.1 port=%d bind-address=127.0.0.1"
          + " udpsrc address=127.0.0.1 port=%d ! rtp.recv_rtcp_sink_0";

  /** Of 1,135. GStreamer answers no more once it has sent the last. */
  private static final int LOSSY_DATAGRAMS = 900;

  @RegisterExtension final Mendcast mendcast = new Mendcast();

  @Test
  void gstreamerRetransmitsWhatIsLostBeforeTheSender(@TempDir Path dir) throws Exception {
    Needs.gstreamer("rtpmp2tpay", "rtprtxsend", "rtpbin");
    byte[] clip = TestClip.bytes();
    Path file = Files.write(dir.resolve("clip.ts"), clip);
    Path copy = dir.resolve("copy.ts");
    int rtpPort = Mendcast.freePort();
    int rtcpPort = Mendcast.freePort();
    Process receiver = mendcast.ready("receive", "--output=" + copy, "--exit-on-end");
    Process sender =
        mendcast.ready(
            "send", "--input=rtp://127.0.0.1:" + rtpPort, "--nack-to=127.0.0.1:" + rtcpPort);

    try (DatagramSocket relay = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      mendcast.start(
          new ProcessBuilder(SOURCE.formatted(file, relay.getLocalPort(), rtcpPort).split(" "))
              .redirectError(Redirect.INHERIT));
      assertThat(passWithLoss(relay, rtpPort)).isGreaterThan(20);
    }
    sender.toHandle().destroy();

    Mendcast.assertSucceeds(receiver);
    assertThat(Arrays.mismatch(Files.readAllBytes(copy), clip)).isEqualTo(-1);
    assertThat(Mendcast.awaitLine(sender, "of the input's datagrams")).contains(" 0 were lost");
  }

  /** Loses 3%, of retransmissions too, until the source falls silent. Returns how many. */
  private static int passWithLoss(DatagramSocket relay, int port) throws IOException {
    Random random = new Random(1);
    int lost = 0;
    try {
      for (int count = 0; ; count++) {
        DatagramPacket packet = new DatagramPacket(new byte[2000], 2000);
        relay.receive(packet);
        relay.setSoTimeout(count < LOSSY_DATAGRAMS ? 0 : 1500);
        if (count > 0 && count < LOSSY_DATAGRAMS && random.nextDouble() < 0.03) {
          lost++;
        } else {
          packet.setPort(port);
          relay.send(packet);
        }
      }
    } catch (SocketTimeoutException silent) {
      return lost;
    }
  }
}
