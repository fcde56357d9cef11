package io.mendcast.runtime.output;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamIndex;
import io.mendcast.codec.frames.Frame;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.testkit.TestClip;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.UdpOptions;
import io.mendcast.transport.socket.NetworkThread;
import java.io.ByteArrayOutputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class UdpOutputTest {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
  private static final byte[] PAYLOAD = {0x47, 1, 2};

  @Test
  void plainUdpCarriesThePayloadAlone() throws Exception {
    assertThat(sendTwice(false))
        .containsExactly(ByteBuffer.wrap(PAYLOAD), ByteBuffer.wrap(PAYLOAD));
  }

  @Test
  void rtpHasTheTypeOfMpegTsOneSourceAndConsecutiveNumbers() throws Exception {
    List<ByteBuffer> sent = sendTwice(true);

    for (ByteBuffer datagram : sent) {
      assertThat(datagram.getShort(0)).isEqualTo((short) 0x8021);
      assertThat(datagram.slice(12, datagram.limit() - 12)).isEqualTo(ByteBuffer.wrap(PAYLOAD));
    }
    assertThat(sent.get(1).getShort(2)).isEqualTo((short) (sent.get(0).getShort(2) + 1));
    assertThat(sent.get(1).getInt(8)).isEqualTo(sent.get(0).getInt(8));
  }

  @Test
  void aSmallerSizeSplitsThePayloadBetweenPackets() throws Exception {
    UdpOptions twoPackets = new UdpOptions(Set.of(), Set.of(), null, null, 0, null, null, 2);
    byte[] payload = new byte[3 * 188];
    payload[2 * 188] = 0x47;

    List<ByteBuffer> sent = hearTwo(true, twoPackets, payload);

    assertThat(sent).map(ByteBuffer::limit).containsExactly(12 + 2 * 188, 12 + 188);
    assertThat(sent.get(1).get(12)).isEqualTo((byte) 0x47);
    assertThat(sent.get(1).getShort(2)).isEqualTo((short) (sent.get(0).getShort(2) + 1));
  }

  @Test
  void theBacklogOfAQuickStartIsLeftOutUpToTheNextKeyFrame() throws Exception {
    byte[] clip = TestClip.bytes();
    List<Frame> keys = StreamIndex.of(clip).frames().stream().filter(Frame::isKey).toList();
    int secondKey = (int) keys.get(1).firstPacket() * 188;
    ByteArrayOutputStream heard = new ByteArrayOutputStream();
    try (NetworkThread network = NetworkThread.start();
        DatagramSocket player = new DatagramSocket(ANY_PORT)) {
      player.setSoTimeout(30_000);
      InetSocketAddress to = (InetSocketAddress) player.getLocalSocketAddress();
      Output output =
          new UdpOutput(network.bind(ANY_PORT), new Endpoint.Udp(to, false, UdpOptions.NONE));
      output.observe(new PlayoutEvent.Backlog(true));
      output.write(Arrays.copyOf(clip, 100 * 188));
      output.observe(new PlayoutEvent.Backlog(false));
      output.write(Arrays.copyOfRange(clip, 100 * 188, secondKey + 12 * 188));
      for (int i = 0; i < 2; i++) {
        DatagramPacket datagram = new DatagramPacket(new byte[1500], 1500);
        player.receive(datagram);
        heard.write(datagram.getData(), 0, datagram.getLength());
      }
    }

    assertThat(heard.toByteArray())
        .endsWith(Arrays.copyOfRange(clip, secondKey, secondKey + 12 * 188));
  }

  private static List<ByteBuffer> sendTwice(boolean rtp) throws Exception {
    return hearTwo(rtp, UdpOptions.NONE, PAYLOAD);
  }

  private static List<ByteBuffer> hearTwo(boolean rtp, UdpOptions options, byte[] payload)
      throws Exception {
    List<ByteBuffer> heard = new ArrayList<>();
    try (NetworkThread network = NetworkThread.start();
        DatagramSocket player = new DatagramSocket(ANY_PORT)) {
      player.setSoTimeout(30_000);
      Output output =
          new UdpOutput(
              network.bind(ANY_PORT),
              new Endpoint.Udp((InetSocketAddress) player.getLocalSocketAddress(), rtp, options));
      while (heard.size() < 2) {
        output.write(payload);
        DatagramPacket datagram = new DatagramPacket(new byte[1500], 1500);
        player.receive(datagram);
        heard.add(ByteBuffer.wrap(datagram.getData(), 0, datagram.getLength()));
      }
    }
    return heard;
  }
}
