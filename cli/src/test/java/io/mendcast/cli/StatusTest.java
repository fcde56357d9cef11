package io.mendcast.cli;

import static io.mendcast.cli.Mendcast.assertSucceeds;
import static io.mendcast.cli.Mendcast.awaitLine;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.ProxyChannel;
import io.mendcast.runtime.channel.TotalsSink;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.lineup.ListedChannel;
import io.mendcast.runtime.status.Metrics;
import io.mendcast.runtime.status.StatusMonitor;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StatusTest {
  private static final List<String> ENCODER_METRICS =
      List.of(
          "encoder_target_bits_per_second",
          "encoded_bytes_total",
          "frames_encoded_total",
          "frames_dropped_total",
          "frames_skipped_total",
          "key_frames_total",
          "recoveries_total");

  private static final HttpClient HTTP = HttpClient.newHttpClient();
  private static final Path CLIP =
      Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");

  @RegisterExtension final Mendcast mendcast = new Mendcast();
  @TempDir Path folder;
  private final int port = freePort();

  StatusTest() throws IOException {}

  @Test
  @Slow
  void aBrowserShowsTheDemosLiveFigures() throws Exception {
    Needs.program("chromium");
    Process demo = mendcast.start(withoutGroup("demo", "--status=" + port));
    await(
        port,
        channel ->
            channel.at("/recent/frames_intact").asDouble(1) < 1
                && channel.at("/recent/receivers").asInt() == 8
                && channel.at("/verdict/needed_budget").isNumber());

    String page = Chromium.render(url(port, "/"), folder);

    assertThat(page)
        .containsPattern("Frames intact<b>\\d+\\.?\\d*%</b>")
        .containsPattern("Loss before repair<b>\\d\\.\\d%</b>")
        .containsPattern("budget of 5% is too small for .* About \\d+% would do")
        .containsPattern("class=\"peer\">127\\.0\\.0\\.1:\\d+<")
        .contains("<path class=\"I\" d=\"M", "<path class=\"lost\" d=\"M");
    long shown = sourcePackets(page);
    await(port, channel -> channel.at("/totals/source_packets").asLong() > shown);
    assertThat(sourcePackets(Chromium.render(url(port, "/"), folder))).isGreaterThan(shown);
    demo.toHandle().destroy();
    assertSucceeds(demo);
  }

  @Test
  void everyRoleServesItsFiguresAndEveryMetricHasOne() throws Exception {
    int proxyPort = freePort();
    int receiverPort = freePort();
    String sender = "127.0.0.1:" + Mendcast.freePort();
    String proxy = "127.0.0.1:" + Mendcast.freePort();
    mendcast.start(
        withoutGroup("proxy", "--listen", proxy, "--upstream", sender, "--status=" + proxyPort));
    mendcast.start(
        mendcast.command(
            "receive",
            "--output=" + url(receiverPort, "/tv"),
            "--feedback=" + proxy,
            "--conceal",
            "--status=:" + receiverPort));
    mendcast.ready("send", "--input=" + CLIP, "--loop", "--listen", sender, "--status=" + port);

    await(
        port,
        channel ->
            channel.at("/worst_proxies/0/address").asText().equals(proxy)
                && channel.at("/recent/frames_intact").isNumber());
    await(port, channel -> channel.at("/totals/link_faults").isInt());
    await(receiverPort, channel -> channel.at("/totals/link_faults").isInt());
    await(proxyPort, channel -> channel.at("/verdict/level").asText().equals("good"));
    await(receiverPort, channel -> channel.at("/recent/loss_after_repair").isNumber());
    StringBuilder metrics = new StringBuilder();
    for (int each : List.of(port, proxyPort, receiverPort)) {
      assertThat(get(each, "/health").body()).isEqualTo("ok\n");
      assertThat(get(each, "/nothing").statusCode()).isEqualTo(404);
      metrics.append(get(each, "/metrics").body());
    }
    assertThat(metrics).contains("mendcast_up{channel=\"\",role=\"proxy\"} 1.0");
    String manual = Files.readString(Needs.checkout().resolve("docs/reference/status.md"));
    for (Metrics.Metric metric : Metrics.ALL) {
      String name = metric.name() + (metric.counts() ? "_total" : "");
      assertThat(manual).contains("`" + name + "`");
      if (!name.equals("needed_budget_ratio") && !ENCODER_METRICS.contains(name)) {
        assertThat(metrics).contains("mendcast_" + name + "{");
      }
    }
  }

  @Test
  @Slow
  void aSenderThatEncodesServesTheEncodersMetrics() throws Exception {
    Needs.library("libx264.so.164");
    Needs.ffmpegDecoders("h264");
    mendcast.ready("send", "--input=" + CLIP, "--loop", "--encode=h264", "--status=" + port);

    await(port, channel -> channel.at("/totals/frames_encoded").asInt() > 0);
    String metrics = get(port, "/metrics").body();
    assertThat(ENCODER_METRICS).allMatch(name -> metrics.contains("mendcast_" + name + "{"));
  }

  @Test
  @Slow
  void aFailedChannelIsUnhealthyAndItsNameStaysText() throws Exception {
    ChannelRunner broken = failing("<b id=x>\"\\\n\033[2J", "<script>it broke</script>");
    broken.start();
    broken.ended().join();

    List<ListedChannel> listed =
        List.of(ListedChannel.of(broken), ListedChannel.of(failing("second", "")));

    try (StatusMonitor status = new StatusMonitor(() -> listed, new Journal())) {
      status.start();
      status.serve(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), "test");
      assertThat(get(port, "/health").statusCode()).isEqualTo(503);
      assertThat(get(port, "/metrics").body())
          .contains("mendcast_up{channel=\"<b id=x>\\\"\\\\\\n");
      assertThat(Chromium.render(url(port, "/"), folder))
          .contains("&lt;b id=x&gt;", "&lt;script&gt;it broke")
          .doesNotContain("<b id=", "<script>");
    }
  }

  @Test
  void aPortInUseIsNamed() throws Exception {

    try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Process sender =
          mendcast.start(mendcast.command("send", "--input=-", "--status=" + taken.getLocalPort()));
      assertThat(awaitLine(sender, "mendcast: --status")).contains("choose a free port");
      assertThat(sender.waitFor()).isEqualTo(1);
    }
  }

  @Test
  @EnabledOnOs(value = OS.LINUX, disabledReason = "needs the flags of util-linux's script")
  @Slow
  void aTerminalGetsALiveLineThatIsGoneAtTheEnd() throws Exception {
    Needs.program("script");
    String command =
        mendcast.command("send", "--input=" + CLIP, "--loop").command().stream()
            .map(word -> "'" + word + "'")
            .collect(Collectors.joining(" ", "exec ", ""));
    ProcessBuilder terminal = new ProcessBuilder("script", "-qec", command, "/dev/null");
    terminal.environment().put("TERM", "xterm");
    Process session = mendcast.start(terminal);
    InputStream output = session.getInputStream();

    StringBuilder screen = new StringBuilder();
    while (screen.indexOf("Mbit/s") < 0) {
      int next = output.read();
      assertThat(next).as(screen::toString).isNotNegative();
      screen.append((char) next);
    }
    session.children().forEach(ProcessHandle::destroy);
    screen.append(new String(output.readAllBytes(), UTF_8));

    assertThat(screen)
        .containsPattern("Mbit/s \\| 0 receivers \\| repair [^\n]*\r\033\\[K")
        .containsPattern("INFO sent \\d+ packets")
        .endsWith("\033[K");
  }

  private ProcessBuilder withoutGroup(String... args) {
    List<String> words = mendcast.command(args).command();
    return new ProcessBuilder(words.subList(0, words.indexOf("--group")));
  }

  private static long sourcePackets(String page) {
    Matcher count = Pattern.compile("source packets</td><td>([\\d,]+)").matcher(page);
    assertThat(count.find()).isTrue();
    return Long.parseLong(count.group(1).replace(",", ""));
  }

  /** Waits until the first channel's JSON meets a condition. */
  private static void await(int port, Predicate<JsonNode> condition) throws Exception {
    ObjectMapper json = new ObjectMapper();
    for (boolean met = false; !met; ) {
      Thread.sleep(200);
      try {
        met = condition.test(json.readTree(get(port, "/status.json").body()).at("/channels/0"));
      } catch (ConnectException notYet) {
        met = false;
      }
    }
  }

  private static HttpResponse<String> get(int port, String path) throws Exception {
    return HTTP.send(
        HttpRequest.newBuilder(URI.create(url(port, path))).build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static String url(int port, String path) {
    return "http://127.0.0.1:" + port + path;
  }

  private static int freePort() throws IOException {
    try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }

  private static ChannelRunner failing(String name, String why) {
    Runnable fail =
        () -> {
          throw Failure.atRunTime(why);
        };
    InetSocketAddress anyPort = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    ProxyChannel.Setup setup = new ProxyChannel.Setup(anyPort, List::of, WireFactory.PLAIN, fail);
    return new ChannelRunner(name, new ProxyChannel(setup), TotalsSink.NONE);
  }
}
