package io.mendcast.input.udp;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.TestClip;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

class RtcpSenderTest implements Notices {
  private static final long MILLI = 1_000_000;
  private static final InetSocketAddress SOURCE = at(4000);
  private static final byte[] TS = Arrays.copyOf(TestClip.bytes(), 7 * 188);

  @SuppressWarnings("ArrayRecordComponent")
  private record Sent(byte[] bytes, InetSocketAddress to, long millis) {
    boolean isPli() {
      return HexFormat.of().formatHex(bytes).contains("81ce0002");
    }
  }

  private final List<Sent> sent = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();
  private long requests;
  private long millis;
  private RtcpSender sender = sender(null, false, () -> requests);

  @Test
  void aRequestLeavesAtOnceAsACompoundPacketForThePortAfterTheSources() {
    streamUntil(200);
    requests++;
    streamUntil(5000);

    List<Sent> plis = sent.stream().filter(Sent::isPli).toList();
    assertThat(plis).extracting(Sent::millis).containsExactly(200L);
    assertThat(HexFormat.of().formatHex(plis.get(0).bytes))
        .matches(
            "80c90001(?<own>.{8})"
                + "81ca0006\\k<own>0110.{32}0000"
                + "81ce0002\\k<own>00000007"
                + "84ce0004\\k<own>000000000000000700000000");
    assertThat(sent).hasSizeGreaterThan(3).allMatch(each -> each.to.equals(at(4001)));
    assertThat(sent).allMatch(each -> RtpHeader.isRtcp(each.bytes));
  }

  @Test
  void endlessRequestsTakeNoMorePacketsThanReportsAloneWould() {
    sender = sender(null, false, () -> millis);
    streamUntil(100_000);

    assertThat(sent.size()).isBetween(90, 110);
  }

  @Test
  void ofAMulticastInputEachReceiverWaitsARandomWhile() {
    sender = sender(at(9), true, () -> millis / 5000);
    streamUntil(100_000);

    assertThat(sent.stream().filter(Sent::isPli).map(each -> each.millis % 5000))
        .hasSize(19)
        .allMatch(wait -> wait <= 750)
        .anyMatch(wait -> wait > 200);
    assertThat(sent).allMatch(each -> each.to.equals(at(9)));
  }

  @Test
  void aSourceThatSendsItsRtcpOnTheSamePortIsAnsweredThereAndToldOfTheEnd() {
    streamUntil(200);
    deliver(HexFormat.of().parseHex("80c9000100000007"));
    sent.clear();
    streamUntil(2000);
    sender.handleEnd(millis * MILLI, (bytes, offset, length) -> {});

    assertThat(sent).isNotEmpty().allMatch(each -> each.to.equals(SOURCE));
    assertThat(HexFormat.of().formatHex(sent.get(sent.size() - 1).bytes)).matches(".*81cb0001.{8}");
  }

  @Test
  void plainTsGetsNothingButOneWarning() {
    for (; millis < 3000; millis += 20, requests++) {
      deliver(TS);
    }

    assertThat(sent).isEmpty();
    assertThat(warnings).singleElement().asString().contains("--pli has no effect");
  }

  @Override
  public void info(String text) {}

  @Override
  public void warn(String text) {
    warnings.add(text);
  }

  private RtcpSender sender(InetSocketAddress to, boolean multicast, LongSupplier count) {
    return new RtcpSender(
        new SourceSelector(host -> true, this),
        new RtcpSettings(true, false, to),
        multicast,
        count,
        (bytes, address) -> sent.add(new Sent(bytes, address, millis)),
        this,
        1);
  }

  private void streamUntil(long endMillis) {
    for (; millis < endMillis; millis += 20) {
      ByteBuffer rtp = ByteBuffer.allocate(12 + TS.length).putShort((short) 0x8021);
      deliver(rtp.putShort((short) (millis / 20)).putInt((int) millis).putInt(7).put(TS).array());
    }
  }

  private void deliver(byte[] datagram) {
    sender.handleDatagram(datagram, SOURCE, millis * MILLI, (bytes, offset, length) -> {});
    sender.handleWake(millis * MILLI, (bytes, offset, length) -> {});
  }

  private static InetSocketAddress at(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }
}
