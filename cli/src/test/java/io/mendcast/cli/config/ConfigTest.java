package io.mendcast.cli.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine.ParseResult;

class ConfigTest {
  private static final String CLEAN =
      """
      # Caf\u00e9
      group = "239.255.77.5:5000"
      log-level = "warn"
      [send]
      input = "-"
      latency = "1.5s"
      repair-budget = "5%"
      scheme = "full-search"
      no-feedback = true
      mtu = 1400
      fallback-rate = "2 Mbit/s"
      """;

  private static final String CHANNELS =
      """
      repair-budget = "1%"
      latency = "1s"
      mtu = 1001
      ttl = 1
      [send]
      latency = "2s"
      mtu = 1002
      ttl = 2
      [[channel]]
      name = "news"
      group = "239.255.77.5:5000"
      input = "news.ts"
      mtu = 1003
      ttl = 3
      [channel.send]
      ttl = 4
      [[Channel]]
      group = "239.255.77.5:5002"
      output = ["a.ts", "http://127.0.0.1:8080/a"]
      """;

  @TempDir Path folder;

  static Stream<byte[]> savedOtherwise() {
    String windows = CLEAN.replace("\n", "\r\n");
    return Stream.of(
        ("\uFEFF" + windows).getBytes(UTF_8),
        ("\uFEFF" + windows).getBytes(UTF_16LE),
        ("\uFEFF" + CLEAN).getBytes(UTF_16BE),
        CLEAN.getBytes(UTF_16LE),
        CLEAN.replace(" = ", "\u00a0=\u00a0").getBytes(UTF_8),
        CLEAN.getBytes(ISO_8859_1),
        CLEAN.replace('\n', '\r').strip().getBytes(UTF_8),
        CLEAN.toUpperCase(Locale.ROOT).getBytes(UTF_8),
        CLEAN.replace("repair-budget", "Repair_Budget").replace("true", "'yes'").getBytes(UTF_8),
        CLEAN.replace("5%", " 5\u00a0% ").replace("1.5s", "1500 ms").getBytes(UTF_8),
        CLEAN.replace("2 Mbit/s", "2000kbps").replace("1400", "'1400'").getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedOtherwise")
  void aFileSavedOtherwiseMeansTheSame(byte[] variant) throws IOException {
    Run clean = check(CLEAN.getBytes(UTF_8));
    assertThat(clean.out())
        .containsPattern("repair-budget = \"5%\" +# .*m.toml:7\n")
        .containsPattern("objective = \"average\" +# default\n");
    assertThat(check(variant)).isEqualTo(clean);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          repair-budget = 5 | 1: repair-budget "5" is not a share; write it like 5%
          repair-budget = 5% | 1: repair-budget needs quotes; write repair-budget = "5%"
          [send];repair-budget = '500%' | 2: repair-budget must be from 0% to 400%
          latency = 500 | 1: latency "500" is not a duration
          latency = ['1s', '2s'] | 1: latency takes one value
          latency = \u201c1s\u201d | 1: latency has curly quotes
          latency: '1s' | 1: latency needs =
          latency = | 1: latency has no value
          latency = '1s';latency = '2s' | 2: latency is also on line 1
          latency = '1s';LATENCY = '2s' | 2: latency is given twice
          fallback-rate = '2 MB/s' | 1: fallback-rate "2 MB/s" is not a bit rate
          ;;repair-budgte = '5%' | 3: repair-budgte is an unknown key; did you mean repair-budget?
          budget = '5%' | 1: budget is an unknown key; did you mean repair-budget?
          [sender] | 1: sender is not a section; use [send]
          [send];output = '-' | 2: output is not a setting of send; move it under [receive]
          [channel] | 1: channel is a list of streams
          [[channels]] | 1: channels is not a list of streams; did you mean [[channel]]?
          [[channel]];log-level = 'warn' | 2: log-level holds for the whole process
          [[channel]];name = 'a';[[channel]];name = 'A' | 4: name "A" is that of an earlier channel
          input = "C:\\Users\\a.ts" | 1: input has a backslash
          input = "C:\\temp\\new.ts" | 1: input has a control character
          input = '' | 1: input is empty
          loop = 'maybe' | 1: loop "maybe" is neither true nor false
          mtu = 1.5 | 1: mtu "1.5" is not a whole number
          audio-weight = -1 | 1: audio-weight cannot be negative
          [proxy];listen = ':5';upstream = ['239.0.0.1:5'] | 3: upstream 239.0.0.1:5 is no single
          scheme = 'best' | 1: scheme "best" is unknown; choose from auto
          output = '-';group = '255.255.255.255:5' | 2: group 255.255.255.255:5 is a broadcast address
          output = ['a', './a'];group = '239.0.0.1:5' | 1: output ./a is used twice
          group = '239.0.0.1:5';input = 'a';[[channel]];[[channel]] | 1: group 239.0.0.1:5 is used by
          """)
  void aMistakeGetsItsFileItsLineAndTheNextStep(String lines, String words) throws IOException {
    Run run = check(lines.replace(';', '\n').getBytes(UTF_8));
    assertThat(run.err()).hasLineCount(1).contains("m.toml:" + words);
    assertThat(run.out()).isEmpty();
    assertThat(run.exitCode()).isEqualTo(2);
  }

  @Test
  void whatIsNoConfigFileIsRefused() throws IOException {
    assertThat(check(new byte[] {0x47, 0x40, 0, 0}).err()).contains("is not text");
    assertThat(check(("a = " + "[".repeat(100_000)).getBytes(UTF_8)).err()).contains("too deeply");
    try (RandomAccessFile big = new RandomAccessFile(file().toFile(), "rw")) {
      big.setLength(100_000_000);
    }
    assertThat(Run.of("config", "--config=" + file()).err()).contains("too large");
  }

  @Test
  void flagsBeatVariablesWhichBeatAChannelWhichBeatsTheTop() throws IOException {
    Files.writeString(file(), CHANNELS);
    Map<String, String> variables = Map.of("MENDCAST_CONFIG", file().toString());
    assertThat(sender(variables, "send")).isEqualTo("news 1% 2s 1003 4 info");

    variables =
        Map.of(
            "MENDCAST_CONFIG", "overruled.toml",
            "MENDCAST_MTU", "1005",
            "MENDCAST_TTL", "5",
            "MENDCAST_LATENCY", "",
            "MENDCAST_LOG_LEVEL", "error");
    assertThat(sender(variables, "--log-level=warn", "send", "--ttl=6", "--config=" + file()))
        .isEqualTo("news 1% 2s 1005 6 warn");
  }

  @Test
  void whatItPrintsIsAFileThatMeansTheSame() throws IOException {
    String printed = check(CHANNELS.getBytes(UTF_8)).out();
    assertThat(printed)
        .contains("name = \"2\"", "output = [\"a.ts\", \"http://127.0.0.1:8080/a\"]");
    String again = check(printed.getBytes(UTF_8)).out();
    assertThat(again.replaceAll(" *#.*", "")).isEqualTo(printed.replaceAll(" *#.*", ""));
  }

  @Test
  void allTakesThePlaceOfTheChannelsForAReceiverOnly() throws IOException {
    String printed = check(("all = true\n" + CHANNELS).getBytes(UTF_8)).out();
    assertThat(printed).containsOnlyOnce("all = ").contains("all = true", "news.ts");
    String again = check(printed.getBytes(UTF_8)).out();
    assertThat(again.replaceAll(" *#.*", "")).isEqualTo(printed.replaceAll(" *#.*", ""));
  }

  @Test
  void interfacesMayBeAList() throws IOException {
    assertThat(check("interface = ['a', 'b']".getBytes(UTF_8)).out())
        .contains("interface = \"a,b\"");
  }

  @Test
  void aChannelCanBeChosenByName() throws IOException {
    Files.writeString(file(), CHANNELS);
    assertThat(Run.of("config", "--config=" + file(), "--channel=2").out())
        .contains(":5002")
        .doesNotContain("news");
    assertThat(Run.of("send", "--config=" + file(), "--channel=nws").err())
        .contains("\"nws\" is unknown; choose from news, 2");
  }

  @Test
  void neitherKeysNorPasswordsAreShown() throws IOException {
    Path keys = folder.resolve("group.key");
    Run.of("keygen", keys.toString());
    List<String> lines = Files.readAllLines(keys);
    String entry = lines.get(lines.size() - 1);
    String key = entry.split(" ")[1];
    String top = "group = '239.255.77.5:5000'\ninput = 'rtsp://me:hunter2@127.0.0.1/'\n";
    assertThat(check((top + "key-file = '" + keys + "'").getBytes(UTF_8)).out())
        .contains("group.key", "rtsp://me:***@");
    for (String line :
        List.of(
            "key-file = '" + keys + "'",
            "key-file = '" + key + "'",
            "key-file = " + key,
            "key = '" + key + "'",
            key + " = 1",
            entry)) {
      assertThat(check((top + line).getBytes(UTF_8)).toString())
          .doesNotContain(key.substring(0, 12), "hunter2");
    }
  }

  private static String sender(Map<String, String> variables, String... args) {
    ParseResult flags = Run.parse(args);
    SettingsResolver resolver = new SettingsResolver(flags, variables);
    ConfigFile file = new ConfigFile(ConfigText.read(resolver.file().orElseThrow()));
    List<ChannelSettings> channels = resolver.runnable(Role.SEND, file);
    assertThat(channels).hasSize(1);
    return Stream.of("repair-budget", "latency", "mtu", "ttl", "log-level")
        .map(key -> " " + channels.get(0).values(key).get(0))
        .reduce(channels.get(0).name(), String::concat);
  }

  private Run check(byte[] content) throws IOException {
    return Run.of("config", "--config=" + Files.write(file(), content));
  }

  private Path file() {
    return folder.resolve("m.toml");
  }
}
