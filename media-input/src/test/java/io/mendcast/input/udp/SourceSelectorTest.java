package io.mendcast.input.udp;

import static io.mendcast.input.udp.VirtualInput.A;
import static io.mendcast.input.udp.VirtualInput.B;
import static io.mendcast.input.udp.VirtualInput.C;
import static io.mendcast.input.udp.VirtualInput.join;
import static io.mendcast.input.udp.VirtualInput.noise;
import static io.mendcast.input.udp.VirtualInput.part;
import static io.mendcast.input.udp.VirtualInput.port;
import static io.mendcast.input.udp.VirtualInput.ranges;
import static io.mendcast.input.udp.VirtualInput.rtp;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SourceSelectorTest {
  private final VirtualInput input = new VirtualInput();

  @ParameterizedTest(name = "port {0}, SSRC {1}, type {2}, from number {3}, {4} datagrams")
  @CsvSource({
    "1, 7, 33, 0, 300", "1, 7, 33, 190, 300", "1, 7, 33, 1000, 3", "1, 7, 33, 30000, 3",
    "1, 8, 33, 0, 1", "1, 7, 96, 200, 300", "2, 7, 33, 0, 300", "2, 7, 33, 200, 3",
    "2, 8, 33, 65530, 300"
  })
  void anEncoderThatRestartsLosesNothing(int port, int ssrc, int type, int first, int count) {
    input.sendRtp(ranges(0, 200));
    for (int i = 0; i < count; i++) {
      input.pass(10);
      input.send(port(port), rtp(type, ssrc, first + i, part(1000 + i)));
    }
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 200, 1000, 1000 + count));
    assertThat(input.warnings).isEmpty();
  }

  @Test
  void anEncoderThatPlaysTheSameDatagramsAgainLosesNothing() {
    input.sendRtp(ranges(0, 200, 0, 250));
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 200, 0, 250));
  }

  @Test
  void restartsInQuickSuccessionComeOutInTurnAlsoAtTheEnd() {
    sendPlain(A, 0, 5);
    sendPlain(B, 5, 10);
    sendPlain(C, 10, 15);
    input.end();
    assertThat(input.labels()).isEqualTo(ranges(0, 15));
    assertThat(input.selector.stats().inputSourceChanges()).isEqualTo(2);
  }

  @Test
  void theBacklogGoesOutFasterThanItCameButNotAtOnce() {
    sendPlain(A, 0, 10);
    sendPlain(B, 10, 42);
    assertThat(input.labels()).hasSizeBetween(11, 25);
    sendPlain(B, 42, 60);
    assertThat(input.labels()).isEqualTo(ranges(0, 60));
  }

  @Test
  void aSuccessorThatFillsItsBacklogTakesOverEarly() {
    sendPlain(A, 0, 10);
    ranges(10, 4000).forEach(label -> input.send(B, part(label)));
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 4000));
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "other SSRC", "same SSRC"})
  void aRivalIsNamedOnceAndTakesOverFromWhereTheFirstStopped(String kind) {
    for (int i = 0; i < 400; i++) {
      input.pass(10);
      if (i < 200) {
        input.send(A, kind.equals("plain") ? part(i) : rtp(i));
      }
      byte[] part = part(1000 + i);
      input.send(
          B, kind.equals("plain") ? part : rtp(33, kind.startsWith("same") ? 7 : 8, i, part));
    }
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 200, 1199, 1400));
    assertThat(input.warnings).singleElement().asString().contains("second source, 127.0.0.1:2");
    assertThat(input.infos).singleElement().asString().startsWith("following 127.0.0.1:2");
    assertThat(input.selector.stats())
        .isEqualTo(new InputStats(0, 0, 0, 0, 0, 199, 1, false, false, 0));
  }

  @Test
  void aRivalThatStopsOrStallsWithTheFirstIsNeverPlayed() {
    for (int i = 0; i < 20; i++) {
      if (i == 10) {
        input.nowNanos += 5_000_000_000L;
        input.send(B, part(2000));
      }
      sendPlain(A, i, i + 1);
      input.send(B, part(1000 + i));
    }
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 20));
  }

  @Test
  void aStallBeforeARivalsFirstDatagramIsNoRestart() {
    sendPlain(A, 0, 1);
    input.nowNanos += 2_000_000_000L;
    input.send(B, part(1000));
    sendPlain(A, 1, 10);
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 10));
  }

  @Test
  void aScriptThatOpensASocketForEachDatagramLosesNothing() {
    ranges(0, 100).forEach(label -> sendPlain(port(100 + label), label, label + 1));
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 100));
    assertThat(input.infos).isEmpty();
  }

  @Test
  void rtcpAndParityOnTheSamePortStayOut() {
    byte[] report = HexFormat.of().parseHex("80c80006" + "00000007" + "00".repeat(20));
    for (int i = 0; i < 100; i++) {
      input.send(A, report);
      input.send(A, rtp(96, 7, 500 + i, join(new byte[16], part(-1))));
      input.sendRtp(List.of(i));
    }
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 100));
    assertThat(input.selector.stats())
        .isEqualTo(new InputStats(0, 0, 0, 0, 0, 200, 0, false, false, 0));
    assertThat(input.warnings).isEmpty();
  }

  @Test
  void junkFromManyPortsNeitherCapturesTheInputNorPushesASuccessorOut() {
    byte[] syncBytes = new byte[1316];
    Arrays.fill(syncBytes, (byte) 0x47);
    input.send(C, syncBytes);
    for (int i = 0; i < 100; i++) {
      for (int j = 0; j < 10; j++) {
        input.send(port(100 + 10 * i + j), noise(10 * i + j, 150 * j));
      }
      sendPlain(i < 50 ? A : B, i, i + 1);
    }
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 100));
    assertThat(input.selector.stats().inputDatagramsIgnored()).isEqualTo(1001);
  }

  @Test
  void theLogNamesABoundedNumberOfRivals() {
    for (int i = 0; i < 3000; i++) {
      sendPlain(A, i, i + 1);
      input.send(port(100 + i), part(-1));
    }
    assertThat(input.labels()).isEqualTo(ranges(0, 3000));
    assertThat(input.warnings).hasSize(16);
  }

  @Property(seed = "1", tries = 200)
  void leavesPlainTsAloneWhereverItIsCut(@ForAll @IntRange(min = 1, max = 1500) int size) {
    VirtualInput cut = new VirtualInput();
    byte[] ts = join(ranges(0, 20).stream().map(VirtualInput::part).toArray(byte[][]::new));
    for (int at = 0; at < ts.length; at += size) {
      cut.send(A, Arrays.copyOfRange(ts, at, Math.min(ts.length, at + size)));
    }
    assertThat(cut.finalLabels()).isEqualTo(ranges(0, 20));
    assertThat(cut.warnings).isEmpty();
  }

  @Test
  void leavesAloneATailOfPlainTsThatLooksLikeRtp() {
    byte[] head = Arrays.copyOf(part(0), 176);
    input.send(A, head);
    input.send(A, rtp(1));
    assertThat(input.out.toByteArray()).isEqualTo(join(head, rtp(1)));
  }

  @Test
  void takesRtpThatSplitsTsPackets() {
    byte[] ts = join(part(0), part(1), part(2));
    for (int i = 0; i < 14; i++) {
      input.send(A, rtp(33, 7, i, Arrays.copyOfRange(ts, 282 * i, 282 * i + 282)));
    }
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 3));
  }

  @Test
  void aSocketMayChangeBetweenPlainTsAndRtp() {
    sendPlain(A, 0, 50);
    input.sendRtp(ranges(50, 100));
    sendPlain(A, 100, 150);
    assertThat(input.finalLabels()).isEqualTo(ranges(0, 150));
  }

  @Test
  void stripsContributorsExtensionAndPadding() {
    byte[] contributorAndExtension = {1, 2, 3, 4, 0, 0, 0, 1, 5, 6, 7, 8};
    byte[] datagram = rtp(33, 1, 1, join(contributorAndExtension, part(4), new byte[] {0, 0, 3}));
    datagram[0] |= 0x31;
    input.send(A, datagram);
    assertThat(input.finalLabels()).containsExactly(4);
  }

  @Property(seed = "1", tries = 50)
  void anyMixOfDatagramsPutsNoneOutTwiceAndLeavesNothingWaiting(@ForAll long seed) {
    Random random = new Random(seed);
    VirtualInput mixed = new VirtualInput();
    for (int label = 0; label < 300; label++) {
      mixed.pass(random.nextInt(20) == 0 ? random.nextInt(1500) : random.nextInt(5));
      int number = random.nextInt(10) == 0 ? random.nextInt() : label + random.nextInt(9);
      byte[] datagram = rtp(33, random.nextInt(2), number, part(label));
      mixed.send(port(random.nextInt(3)), datagram);
      mixed.send(port(random.nextInt(3)), datagram);
      mixed.send(port(9), noise(random.nextInt(), random.nextInt(40)));
    }
    assertThat(mixed.finalLabels()).isNotEmpty().doesNotHaveDuplicates();
    assertThat(mixed.selector.nextWakeNanos()).isEqualTo(Long.MAX_VALUE);
  }

  private void sendPlain(InetSocketAddress from, int first, int end) {
    for (int label = first; label < end; label++) {
      input.pass(10);
      input.send(from, part(label));
    }
  }
}
