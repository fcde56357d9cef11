package io.mendcast.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.ConcealmentWarmUp;
import io.mendcast.example.Copy;
import io.mendcast.runtime.output.ConcealmentSwitch;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.Needs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class ApiTest {
  private static final Duration LATENCY = Duration.ofSeconds(1);

  private final Path clip =
      Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/h264.ts");
  private final NetworkInterface loopback =
      NetworkInterface.getByInetAddress(InetAddress.getLoopbackAddress());
  private final int port = freePort();
  private final Group group = Group.of(new InetSocketAddress("239.255.77.9", port), loopback);

  ApiTest() throws IOException {}

  @Test
  void theExampleCopiesAFile(@TempDir Path folder) throws Exception {
    Path copy = folder.resolve("copy.ts");
    Copy.main(new String[] {clip.toString(), copy.toString(), String.valueOf(port)});
    assertThat(copy).hasSameBinaryContentAs(clip);
  }

  @Test
  void lostPacketsAreRepaired() throws Exception {
    byte[] stream = startOfTheDemo();
    InetSocketAddress sent = new InetSocketAddress("239.255.77.9", port);
    InetSocketAddress lossy = new InetSocketAddress("239.255.77.11", port);
    ByteArrayOutputStream copy = new ByteArrayOutputStream();

    try (LossyRelay relay = new LossyRelay(sent, lossy, loopback);
        StreamReceiver receiver = StreamReceiver.open(Group.of(lossy, loopback), copy)) {
      // The long latency leaves time for repair however busy this host is.
      try (StreamSender sender = StreamSender.open(group, Duration.ofSeconds(6), 1)) {
        sender.play(new ByteArrayInputStream(stream));
      }
      assertThat(receiver.awaitEnd(Duration.ofSeconds(30))).isTrue();
      assertThat(receiver.packetsRecovered()).isPositive();
      assertThat(receiver.packetsLeftOut()).isZero();
    }

    assertThat(Arrays.mismatch(copy.toByteArray(), stream)).isEqualTo(-1);
  }

  @Test
  void aSenderRunsWithItsOptionsAndANewRepairBudgetKeepsTheOthers() throws Exception {
    StreamOptions options =
        StreamOptions.defaults()
            .withLatency(Duration.ofMillis(200))
            .withRepairBudget(0.1)
            .withUnicastBudget(2)
            .withLinkRate(5e6)
            .withCompaction(true);
    SenderSettings.Builder expected =
        plainSettings()
            .latency(Duration.ofMillis(200))
            .unicastBudget(2)
            .linkRate(5e6)
            .compact(true);

    try (StreamSender sender = StreamSender.open(group, options)) {
      assertThat(sender.settings()).isEqualTo(expected.repairBudget(0.1).build());
      sender.setRepairBudget(0.5);
      assertThat(sender.settings()).isEqualTo(expected.repairBudget(0.5).build());
    }
  }

  @Test
  void whatIsNotStatedIsAsForTheCommand() {
    StreamOptions nothing = StreamOptions.defaults();

    assertThat(nothing.senderSettings(group)).isEqualTo(plainSettings().build());
    assertThat(nothing.concealment()).isEqualTo(ConcealmentSwitch.When.AUTO);
    assertThat(nothing.withConcealment(false).concealment())
        .isEqualTo(ConcealmentSwitch.When.NEVER);
  }

  @Test
  void holesInAReadyStreamAreConcealedOnlyOnRequest() throws Exception {
    // A hole whose picture comes late stays visible, and on a busy host the first ones would.
    ConcealmentWarmUp.run();
    StreamOptions options = StreamOptions.defaults().withRepairBudget(0).withConcealment(true);
    InetSocketAddress sent = new InetSocketAddress("239.255.77.9", port);
    InetSocketAddress lossy = new InetSocketAddress("239.255.77.11", port);
    ByteArrayOutputStream concealed = new ByteArrayOutputStream();
    ByteArrayOutputStream plain = new ByteArrayOutputStream();

    try (LossyRelay relay = new LossyRelay(sent, lossy, loopback);
        StreamReceiver asking = StreamReceiver.open(Group.of(lossy, loopback), concealed, options);
        StreamReceiver usual = StreamReceiver.open(Group.of(lossy, loopback), plain)) {
      try (StreamSender sender = StreamSender.open(group, options)) {
        sender.play(new ByteArrayInputStream(startOfTheDemo()));
      }
      assertThat(asking.awaitEnd(Duration.ofSeconds(20))).isTrue();
      assertThat(usual.awaitEnd(Duration.ofSeconds(20))).isTrue();
    }

    assertThat(continuityErrors(plain.toByteArray())).isPositive();
    assertThat(concealed.size()).isPositive();
    assertThat(continuityErrors(concealed.toByteArray())).isZero();
  }

  @Test
  void playReadsOnTheCallersThreadPassesAFailureOnAndLeavesTheRecordingOpen() throws Exception {
    List<Object> calls = new ArrayList<>();
    InputStream broken =
        new InputStream() {
          @Override
          public int read() throws IOException {
            calls.add(Thread.currentThread());
            throw new IOException("the disk is gone");
          }

          @Override
          public void close() {
            calls.add("close");
          }
        };

    try (StreamSender sender = StreamSender.open(group, LATENCY, 0.25)) {
      assertThatThrownBy(() -> sender.play(broken)).hasMessage("the disk is gone");
    }

    assertThat(calls).containsExactly(Thread.currentThread());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ch/qos/logback/classic/Logger.class",
        "META-INF/services/org.slf4j.spi.SLF4JServiceProvider",
        "picocli/CommandLine.class",
        "org/tomlj/Toml.class",
        "com/fasterxml/jackson/databind/ObjectMapper.class",
        "io/prometheus/metrics/model/snapshots/Labels.class",
        "com/sun/jna/Native.class",
        "io/netty/handler/codec/dns/DnsRecord.class",
        "io/mendcast/simulator/Simulation.class"
      })
  void bringsNoLoggerAndNothingThatOnlyTheCommandNeeds(String resource) {
    assertThat(Group.class.getClassLoader().getResource(resource)).isNull();
  }

  @Test
  void aLiveStreamReachesOnlyThoseWithItsKey() throws Exception {
    byte[] stream = Files.readAllBytes(clip);
    Group sealed = group.withKey(new byte[32]).withTtl(1);
    ByteArrayOutputStream member = new ByteArrayOutputStream();
    ByteArrayOutputStream stranger = new ByteArrayOutputStream();
    try (StreamReceiver receiver = StreamReceiver.open(sealed, member);
        StreamReceiver other = StreamReceiver.open(group, stranger)) {
      try (StreamSender sender = StreamSender.open(sealed, LATENCY, 0.1)) {
        sender.write(stream, 0, 1000);
        while (sender.receivers() == 0) {
          Thread.sleep(20);
        }
        sender.setRepairBudget(0.5);
        sender.write(stream, 1000, stream.length - 1000);
      }
      assertThat(receiver.awaitEnd(Duration.ofSeconds(20))).isTrue();
      assertThat(receiver.packetsLeftOut()).isZero();
      assertThat(other.awaitEnd(Duration.ZERO)).isFalse();
    }
    assertThat(member.toByteArray()).isEqualTo(stream);
    assertThat(stranger.size()).isZero();
  }

  @Test
  void closingTwiceIsHarmlessAndWritingAfterItIsRefused() throws Exception {
    StreamSender sender = StreamSender.open(group, LATENCY, 0.25);
    StreamReceiver receiver = StreamReceiver.open(group, new ByteArrayOutputStream());
    for (int i = 0; i < 2; i++) {
      sender.close();
      receiver.close();
    }
    assertThat(receiver.packetsRecovered()).isZero();
    assertThatIllegalStateException().isThrownBy(() -> sender.write(new byte[1], 0, 1));
  }

  @Test
  void wrongSettingsAreRefusedByName() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Group.of(new InetSocketAddress("127.0.0.1", port), loopback))
        .withMessageContaining("not a multicast address");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StreamSender.open(group, LATENCY, 25))
        .withMessageContaining("repair-budget");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StreamOptions.defaults().withLatency(Duration.ZERO))
        .withMessageContaining("latency");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StreamOptions.defaults().withUnicastBudget(-1))
        .withMessageContaining("unicast-budget");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StreamOptions.defaults().withLinkRate(Double.NaN))
        .withMessageContaining("link-rate");
  }

  private SenderSettings.Builder plainSettings() {
    return SenderSettings.builder(group.settings().address()).maxDatagramBytes(1452);
  }

  private static byte[] startOfTheDemo() throws IOException {
    Path demo = Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");
    return Arrays.copyOf(Files.readAllBytes(demo), 100 * 7 * 188);
  }

  /** Counts the places where a player would see that TS packets are missing. */
  private static int continuityErrors(byte[] stream) {
    Map<Integer, Integer> counters = new HashMap<>();
    int errors = 0;
    for (int at = 0; at < stream.length; at += 188) {
      if (TsPacket.hasPayload(stream, at)) {
        int counter = TsPacket.continuity(stream, at);
        Integer last = counters.put(TsPacket.pid(stream, at), counter);
        errors += last != null && counter != (last + 1) % 16 ? 1 : 0;
      }
    }
    return errors;
  }

  private static int freePort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
