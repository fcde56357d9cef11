package io.mendcast.cli.config;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.cli.Run;
import io.mendcast.runtime.diagnosis.Cause;
import io.mendcast.runtime.diagnosis.Finding;
import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.runtime.lineup.ListedChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The channels are never started. One that is left alone keeps its runner. */
class ConfigWatchTest {
  @TempDir Path folder;
  private ConfiguredChannels channels;
  private ConfigWatch watch;

  @Test
  void aFileThatIsHalfWrittenOrEmptyForAWhileStopsNothing() throws IOException {
    String whole = proxy("a", 1) + proxy("b", 2);
    List<ListedChannel> before = start(Role.PROXY, whole);

    write(proxy("a", 1), ConfigWatch.LOOKS_BEFORE_A_STOP);
    assertThat(listed()).isEqualTo(before);
    write("", 20);
    assertThat(runners(listed())).isEqualTo(runners(before));
    assertThat(listed().get(1).findings()).singleElement().asString().contains("is empty");
    write(whole, 2);
    assertThat(listed()).isEqualTo(before);

    write(proxy("a", 1), ConfigWatch.LOOKS_BEFORE_A_STOP + 1);
    assertThat(listed()).containsExactly(before.get(0));
  }

  @Test
  void oneMistakeKeepsTheWholeEditOut() throws IOException {
    List<ListedChannel> before = start(Role.PROXY, proxy("a", 1) + proxy("b", 2));

    write(proxy("c", 3) + proxy("b", 2).replace(":9'", "'"), 20);

    assertThat(runners(listed())).isEqualTo(runners(before));
    assertThat(listed().get(0).findings())
        .map(Finding::cause)
        .containsExactly(Cause.CONFIG_REFUSED);
  }

  @Test
  void anEditThatLackedAFileIsTakenWhenItIsSavedAgain() throws IOException {
    start(Role.PROXY, proxy("a", 1));
    Path key = folder.resolve("key");
    String edited = proxy("a", 1) + proxy("b", 2) + "key-file = '" + key + "'\n";
    write(edited, 20);
    assertThat(listed()).hasSize(1);

    assertThat(Run.of("keygen", key.toString()).exitCode()).isZero();
    Files.setLastModifiedTime(folder.resolve("m.toml"), FileTime.fromMillis(0));
    watch.look();
    watch.look();

    assertThat(listed()).hasSize(2).allMatch(each -> each.findings().isEmpty());
  }

  @Test
  void channelsWithoutNamesKeepTheirNumbersWhenOthersComeAndGo() throws IOException {
    List<ListedChannel> before = start(Role.PROXY, proxy("", 1) + proxy("", 2) + proxy("", 3));

    write(proxy("", 3) + proxy("", 4) + proxy("", 2), 20);

    assertThat(listed()).map(ListedChannel::name).containsExactly("3", "4", "2");
    assertThat(listed()).contains(before.get(1), before.get(2));
  }

  @Test
  void onlyASettingThatIsNotLiveRestartsItsChannel() throws IOException {
    String a = "[[channel]]\nname = 'a'\ngroup = '239.255.77.5:1'\ninput = 'a.ts'\n";
    String b = a.replace("'a", "'b").replace(":1", ":2");
    List<ListedChannel> before = start(Role.SEND, a + b);

    write(a + "repair-budget = '7%'\n" + b + "latency = '2s'\n", 20);

    assertThat(listed().get(0)).isEqualTo(before.get(0));
    assertThat(listed().get(1).runner()).isNotSameAs(before.get(1).runner());
  }

  @Test
  void whatCannotStartAgainIsLeftRunningAndNamed() throws IOException {
    String piped = "group = '239.255.77.5:1'\noutput = '-'\n";
    List<ListedChannel> before = start(Role.RECEIVE, piped);

    write(piped + "status = ':1'\nttl = 2\n", 2);

    assertThat(runners(listed())).isEqualTo(runners(before));
    assertThat(listed().get(0).findings())
        .hasSize(2)
        .allMatch(finding -> finding.cause() == Cause.RESTART_NEEDED);
  }

  private static String proxy(String name, int port) {
    return "[[channel]]\n%slisten = '127.0.0.1:%d'\nupstream = '127.0.0.1:9'\n"
        .formatted(name.isEmpty() ? "" : "name = '" + name + "'\n", port);
  }

  private List<ListedChannel> start(Role role, String content) throws IOException {
    ConfigText text = ConfigText.read(Files.writeString(folder.resolve("m.toml"), content));
    SettingsResolver resolver = new SettingsResolver(Run.parse(role.name()), Map.of());
    List<ChannelSettings> settings = resolver.runnable(role, new ConfigFile(text));
    channels =
        new ConfiguredChannels(
            settings,
            settings.stream().map(ChannelSettings::parse).toList(),
            new ConfiguredChannels.Host(options -> {}, () -> {}, () -> {}, new Journal()));
    watch = new ConfigWatch(text, saved -> resolver.runnable(role, saved), channels);
    return listed();
  }

  private void write(String content, int looks) throws IOException {
    Files.writeString(folder.resolve("m.toml"), content);
    for (int i = 0; i < looks; i++) {
      watch.look();
    }
  }

  private List<ListedChannel> listed() {
    return channels.lineup().listed();
  }

  private static List<?> runners(List<ListedChannel> listed) {
    return listed.stream().map(ListedChannel::runner).toList();
  }
}
