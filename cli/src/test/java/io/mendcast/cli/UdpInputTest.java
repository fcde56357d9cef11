package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.ServerSocket;
import java.net.StandardSocketOptions;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** UDP and RTP URLs on real sockets. The rules themselves are tested on the virtual clock. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class UdpInputTest {
  private static final int PART_BYTES = 1316;

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  private final int port = Mendcast.freePort();

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "needs several loopback addresses")
  void rtpFromTheUrlsSourcesLeavesOnceAndAsTheOutputsUrlSays(@TempDir Path folder)
      throws Exception {
    byte[] clip =
        Files.readAllBytes(
            Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts"));
    Path stats = folder.resolve("stats.json");
    InetSocketAddress group = new InetSocketAddress("232.255.77.9", port);
    String url = "rtp://127.0.0.2@232.255.77.9:%d?sources=127.0.0.3&localaddr=127.0.0.1&reuse=1";
    Process sender =
        mendcast.ready("send", "--input=" + url.formatted(port), "--stats-json=" + stats);

    ByteBuffer played = ByteBuffer.allocate(10 * PART_BYTES);
    try (DatagramSocket player = socket("127.0.0.1");
        DatagramSocket first = socket("127.0.0.2");
        DatagramSocket second = socket("127.0.0.3");
        DatagramSocket stranger = socket("127.0.0.4")) {
      String output = "--output=udp://127.0.0.1:%d?pkt_size=400&localaddr=127.0.0.5";
      mendcast.ready("receive", output.formatted(player.getLocalPort()));
      for (int i = 0; i < 10; i++) {
        byte[] part = Arrays.copyOfRange(clip, i * PART_BYTES, (i + 1) * PART_BYTES);
        send(stranger, group, 33, i, Arrays.copyOf(clip, 188));
        if (i < 5) {
          send(first, group, 33, i, part);
        }
        send(second, group, 33, i, part);
      }
      while (played.hasRemaining()) {
        DatagramPacket datagram = new DatagramPacket(new byte[1500], 1500);
        player.receive(datagram);
        assertThat(datagram.getLength()).isIn(188, 376);
        assertThat(datagram.getAddress().getHostAddress()).isEqualTo("127.0.0.5");
        played.put(datagram.getData(), 0, datagram.getLength());
      }
    }
    sender.toHandle().destroy();
    assertSucceeds(sender);

    assertThat(played.array()).isEqualTo(Arrays.copyOf(clip, played.limit()));
    JsonNode totals = new ObjectMapper().readTree(stats.toFile());
    assertThat(totals.get("input_duplicates").asInt()).isEqualTo(5);
    assertThat(totals.get("input_datagrams_ignored").asInt()).as("those not joined").isZero();
  }

  @Test
  void theLogAndTheStatusSayWhatComesInPlaceOfMpegTs() throws Exception {
    int statusPort;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      statusPort = free.getLocalPort();
    }
    Process sender =
        mendcast.ready("send", "--input=rtp://127.0.0.1:" + port, "--status=" + statusPort);
    URI status = URI.create("http://127.0.0.1:" + statusPort + "/status.json");

    JsonNode verdict;
    try (DatagramSocket camera = socket("127.0.0.1")) {
      int sequence = 0;
      do {
        send(
            camera, new InetSocketAddress("127.0.0.1", port), 96, sequence++, new byte[] {0x65, 9});
        Thread.sleep(50);
        try (InputStream json = status.toURL().openStream()) {
          verdict = new ObjectMapper().readTree(json).at("/channels/0/verdict");
        }
      } while (!verdict.get("text").asText().contains("H.264 in RTP"));
    }

    assertThat(verdict.get("level").asText()).isEqualTo("warning");
    assertThat(verdict.get("text").asText()).startsWith("The input is H.264 in RTP, not MPEG-TS");
    assertThat(awaitLine(sender, "H.264 in RTP")).contains("WARN", ".sdp");
  }

  private static DatagramSocket socket(String host) throws IOException {
    DatagramSocket socket = new DatagramSocket(0, InetAddress.getByName(host));
    socket.setOption(
        StandardSocketOptions.IP_MULTICAST_IF,
        NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress()));
    socket.setSoTimeout(60_000);
    return socket;
  }

  private static void send(
      DatagramSocket from, InetSocketAddress to, int type, int sequence, byte[] payload)
      throws IOException {
    ByteBuffer datagram = ByteBuffer.allocate(12 + payload.length).put((byte) 0x80);
    datagram.put((byte) type).putShort((short) sequence).putInt(0).putInt(7).put(payload);
    from.send(new DatagramPacket(datagram.array(), datagram.limit(), to));
  }
}
