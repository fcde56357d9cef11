package io.mendcast.cli.options;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.cli.values.Values;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.settings.Objective;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.settings.Weights;
import java.net.InetSocketAddress;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class SendOptionsTest {
  private static final InetSocketAddress GROUP = new InetSocketAddress("239.255.77.4", 5000);

  @Test
  void theDefaultsAreTheEngines() {
    assertThat(parse("")).isEqualTo(SenderSettings.builder(GROUP).build());
  }

  @Test
  void everyFlagReachesTheEngine() {
    assertThat(
            parse(
                "--latency=200ms --repair-budget=5% --scheme=full-search --objective=worst"
                    + " --no-feedback --drop-frames --assume-loss=2% --mtu=1280 --audio-weight=1"
                    + " --table-weight=2 --parameter-set-weight=3 --scte35-weight=4 --assume-burst=3"))
        .isEqualTo(
            SenderSettings.builder(GROUP)
                .latency(Duration.ofMillis(200))
                .repairBudget(0.05)
                .scheme(Scheme.FULL_SEARCH)
                .objective(Objective.WORST)
                .feedback(false)
                .dropFrames(true)
                .assumedLoss(0.02)
                .assumedBurst(3)
                .maxDatagramBytes(1252)
                .weights(new Weights(1, 2, 3, 4))
                .build());
  }

  @Test
  void anEncodedStreamHasAShorterLatencyUnlessOneIsStated() {
    assertThat(parse("--encode=h264").latency()).hasMillis(300);
    assertThat(parse("--encode=h264 --latency=1s").latency()).hasSeconds(1);
  }

  @Test
  void aSwitchCanBeStatedEitherWay() {
    assertThat(parse("--compact=false --no-feedback=false --drop-frames=false"))
        .isEqualTo(parse(""));
    assertThat(parse("--compact=true").compact()).isTrue();
    assertThat(parse("--no-feedback=true").feedback()).isFalse();
  }

  @Test
  void autoLeavesASettingToTheSenderWhateverElseIsStated() {
    assertThat(parse("--latency=auto").automatic().latency()).isTrue();
    assertThat(parse("--repair-budget=5%").unicastBudget()).isZero();
    assertThat(parse("--repair-budget=5% --unicast-budget=Auto").automatic().unicastBudget())
        .isTrue();
  }

  @Test
  void aStreamWithOnlyANameIsCompactUnlessToldOtherwise() {
    assertThat(parseAlone("--name=a").named()).isTrue();
    assertThat(parseAlone("--name=a").compact()).isTrue();
    assertThat(parseAlone("--name=a --compact=false").compact()).isFalse();
    assertThat(parse("--name=a")).isEqualTo(parse(""));
  }

  @Test
  void eachPathCarriesALaneOnlyIfThereAreAsManyOfBoth() {
    String h264 = "--encode=h264 --bitrate=1Mbit/s ";
    assertThat(parse(h264 + "--lanes=2 --interface=a,b").splitLanes()).isEqualTo(2);
    assertThat(parse(h264 + "--lanes=2 --interface=a,b").linkRate()).isEqualTo(2 * 600e3);
    assertThat(parse(h264 + "--lanes=3 --interface=a,b").splitLanes()).isOne();
    assertThat(parse(h264 + "--lanes=2 --interface=a").splitLanes()).isOne();
    assertThat(parse(h264 + "--interface=a,b").splitLanes()).isOne();
    assertThat(parse("--encode=hevc --lanes=2 --interface=a,b").splitLanes()).isOne();
    assertThatThrownBy(() -> parse(h264 + "--lanes=2 --interface=a,b --scheme=arq"))
        .hasMessageContaining("each path carries one lane");
  }

  private static SenderSettings parse(String flags) {
    return parseAlone("--group=239.255.77.4:5000 " + flags);
  }

  private static SenderSettings parseAlone(String flags) {
    CommandLine parser = Values.configure(new CommandLine(new SendOptions()));
    RoleOptions.requireNothing(parser.getCommandSpec());
    parser.parseArgs(("--input=- " + flags).split(" "));
    return parser.<SendOptions>getCommand().engine();
  }
}
