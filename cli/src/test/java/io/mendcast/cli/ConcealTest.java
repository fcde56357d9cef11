package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.cli.demo.DemoClip;
import io.mendcast.codec.StreamIndex;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.net.StandardSocketOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code receive --conceal}, behind a relay that loses datagrams which nothing repairs. */
@Timeout(value = 90, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ConcealTest {
  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final byte[] clip = DemoClip.head(DemoClip.BUILT_IN, Duration.ofSeconds(2), 1 << 20);
  private final InetSocketAddress sent = new InetSocketAddress("239.255.77.3", Mendcast.freePort());
  private final InetSocketAddress relayed =
      new InetSocketAddress("239.255.77.4", Mendcast.freePort());

  ConcealTest() throws IOException {}

  @ParameterizedTest
  @ValueSource(strings = {"--latency=1s", "--compact"})
  @Slow
  void holesAreConcealedAndCountedAndAWholeStreamIsLeftAlone(String option) throws Exception {
    Path in = Files.write(folder.resolve("in.ts"), clip);
    Process lucky = receive(sent, "whole");
    Process unlucky = receive(relayed, "concealed");
    NetworkInterface loopback = NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress());
    try (MulticastSocket socket = new MulticastSocket(sent)) {
      socket.setNetworkInterface(loopback);
      socket.joinGroup(sent, loopback);
      new Thread(() -> relay(socket)).start();

      assertSucceeds(start(sent, "send", "--input=" + in, "--repair-budget=0%", option));
      assertSucceeds(lucky);
      assertSucceeds(unlucky);
    }

    assertThat(folder.resolve("whole.ts")).hasBinaryContent(clip);
    assertThat(totals("whole").get("frames_concealed").asInt()).isZero();
    JsonNode totals = totals("concealed");
    assertThat(totals.get("packets_left_out").asInt()).isPositive();
    assertThat(totals.get("frames_concealed").asInt() + totals.get("frames_replaced").asInt())
        .isPositive();
    // On a busy machine a hole may be late, and then takes at most the frames of one datagram.
    assertThat(StreamIndex.of(Files.readAllBytes(folder.resolve("concealed.ts"))).frames().size())
        .isGreaterThanOrEqualTo(
            StreamIndex.of(clip).frames().size() - 7 * totals.get("frames_unconcealed").asInt());
  }

  private void relay(MulticastSocket socket) {
    try (DatagramSocket out = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      out.setOption(StandardSocketOptions.IP_MULTICAST_IF, socket.getNetworkInterface());
      for (int count = 1; ; count++) {
        DatagramPacket datagram = new DatagramPacket(new byte[2000], 2000);
        socket.receive(datagram);
        datagram.setSocketAddress(relayed);
        if (count % 20 != 0 || count > 100) {
          out.send(datagram);
        }
      }
    } catch (IOException closed) {
      // The test is over.
    }
  }

  private Process receive(InetSocketAddress group, String name) throws IOException {
    Path path = folder.resolve(name);
    Process receiver =
        start(
            group,
            "receive",
            "--conceal",
            "--exit-on-end",
            "--output=" + path + ".ts",
            "--stats-json=" + path + ".json");
    Mendcast.awaitLine(receiver, "ready: ");
    return receiver;
  }

  private Process start(InetSocketAddress group, String... args) throws IOException {
    ProcessBuilder command = Mendcast.bare(args);
    command.command().add("--group=" + group.getHostString() + ":" + group.getPort());
    command.command().add("--interface=127.0.0.1");
    return mendcast.start(command);
  }

  private JsonNode totals(String name) throws IOException {
    return new ObjectMapper().readTree(folder.resolve(name + ".json").toFile());
  }
}
