package io.mendcast.input.udp;

import static io.mendcast.input.udp.VirtualInput.A;
import static io.mendcast.input.udp.VirtualInput.B;
import static io.mendcast.input.udp.VirtualInput.join;
import static io.mendcast.input.udp.VirtualInput.noise;
import static io.mendcast.input.udp.VirtualInput.part;
import static io.mendcast.input.udp.VirtualInput.rtp;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class WrongContentWatchTest {
  private final VirtualInput input = new VirtualInput();

  @ParameterizedTest
  @CsvSource({
    "96, 7c85, H.264 in RTP, .sdp file",
    "96, 620193, HEVC in RTP, .sdp file",
    "97, 00100a, audio or video in RTP, .sdp file",
    "8, d5, is audio in RTP, .sdp file",
    "26, 00, is video in RTP, .sdp file",
    ", 0000000165, raw H.264, -f mpegts",
    ", 000001ba, program stream, -f mpegts",
    ", 8000000000000000, SRT handshake, srt://",
    ", 4d81, Mendcast's own, mendcast receive",
    ", 80c800fa, RTCP, 1 lower",
    ", 68656c6c6f, unknown kind, -f mpegts"
  })
  void saysOnceWhatComesAndWhatToDo(Integer type, String start, String what, String advice) {
    for (int i = 0; i < 500; i++) {
      byte[] head = HexFormat.of().parseHex(start);
      byte[] payload = join(head, noise(i, 1004 - head.length));
      input.pass(10);
      input.send(A, type == null ? payload : rtp(type, 7, i, payload));
    }
    assertThat(input.warnings).singleElement().asString().contains(what, "127.0.0.1:1", advice);
    assertThat(input.selector.problem(input.nowNanos)).contains(input.warnings.get(0));
    assertThat(input.finalLabels()).isEmpty();
    assertThat(input.selector.stats().inputDatagramsIgnored()).isEqualTo(500);
  }

  @Test
  void theProblemEndsWhenTsComesOrNothingDoes() {
    sendJunk(A);
    assertThat(input.selector.problem(input.nowNanos)).isPresent();
    assertThat(input.selector.problem(input.nowNanos + 10_000_000_000L)).isEmpty();
    input.send(B, part(0));
    assertThat(input.selector.problem(input.nowNanos)).isEmpty();
    assertThat(input.labels()).containsExactly(0);
  }

  @Test
  void noticesAFollowedSourceThatTurnsToSomethingElse() {
    input.send(A, part(0));
    sendJunk(A);
    assertThat(input.warnings).hasSize(1);
  }

  @Test
  void saysSoWhenOnlyAHostThatIsShutOutSends() {
    for (int i = 0; i < 5; i++) {
      input.send(new InetSocketAddress("192.0.2.1", 9), part(i));
    }
    assertThat(input.finalLabels()).isEmpty();
    assertThat(input.warnings).singleElement().asString().contains("192.0.2.1:9", "shuts out");
  }

  @Test
  void recognizesAStreamThatStartsSlowly() {
    for (int i = 0; i < 50; i++) {
      input.pass(i < 5 ? 1500 : 100);
      input.send(A, rtp(96, 7, i, new byte[] {0x65, 9}));
    }
    assertThat(input.selector.problem(input.nowNanos).orElseThrow()).contains("H.264 in RTP");
  }

  @Test
  void anotherSendersGroupIsNoInputThoughItHasTsPacketsInIt() {
    Beacon beacon = new Beacon(0x01020304, 9, 3, 200, false, true, null);
    for (int i = 0; i < 20; i++) {
      input.send(A, Wire.plain().encode(new Downstream.Source(beacon, part(i))));
    }
    assertThat(input.finalLabels()).isEmpty();
    assertThat(input.warnings).singleElement().asString().contains("mendcast receive");
  }

  @Test
  void aStrayIsNotWorthAWarning() {
    input.send(A, noise(1, 100));
    input.pass(5000);
    assertThat(input.warnings).isEmpty();
  }

  private void sendJunk(InetSocketAddress from) {
    for (int i = 0; i < 20; i++) {
      input.send(from, noise(i, 1000));
    }
    input.pass(1000);
  }
}
