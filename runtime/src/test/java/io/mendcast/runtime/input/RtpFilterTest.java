package io.mendcast.runtime.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class RtpFilterTest {
  private static final byte[] TS = ts(70);

  @Property(seed = "1", tries = 200)
  void leavesPlainTsAloneWhereverItIsCut(@ForAll @IntRange(min = 1, max = 1500) int size) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    RtpFilter filter = new RtpFilter();
    for (int at = 0; at < TS.length; at += size) {
      filter.accept(Arrays.copyOfRange(TS, at, Math.min(TS.length, at + size)), out::write);
    }
    assertThat(out.toByteArray()).isEqualTo(TS);
  }

  @Test
  void leavesAloneATailOfPlainTsThatLooksLikeRtp() {
    byte[] head = Arrays.copyOf(TS, 176);
    byte[] tail = rtp(5, 9, ts(2));
    assertThat(filter(head, tail)).isEqualTo(join(head, tail));
  }

  @Test
  void stripsHeadersFromTheFirstDatagramOnAndAcrossARestart() {
    assertThat(filter(rtp(65_535, 1, ts(7)), rtp(0, 1, ts(3)), rtp(77, 2, ts(1))))
        .isEqualTo(join(ts(7), ts(3), ts(1)));
  }

  @Test
  void recognisesRtpThatSplitsTsPacketsByItsSecondDatagram() {
    byte[] part = Arrays.copyOfRange(TS, 5, 1000);
    assertThat(filter(rtp(1, 4, part), rtp(2, 4, part), rtp(9, 4, part)))
        .isEqualTo(join(rtp(1, 4, part), part, part));
  }

  @Test
  void stripsContributorsExtensionAndPadding() {
    byte[] contributorAndExtension = {1, 2, 3, 4, 0, 0, 0, 1, 5, 6, 7, 8};
    byte[] datagram = rtp(1, 1, join(contributorAndExtension, ts(2), new byte[] {0, 0, 3}));
    datagram[0] |= 0x31;
    assertThat(filter(datagram)).isEqualTo(ts(2));
  }

  @Property(seed = "1")
  void passesOnNoMoreThanItWasGiven(@ForAll List<byte[]> datagrams) {
    byte[][] all = datagrams.toArray(byte[][]::new);
    assertThat(filter(all).length).isLessThanOrEqualTo(join(all).length);
  }

  private static byte[] filter(byte[]... datagrams) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    RtpFilter filter = new RtpFilter();
    Arrays.stream(datagrams).forEach(datagram -> filter.accept(datagram, out::write));
    return out.toByteArray();
  }

  private static byte[] rtp(int sequence, int source, byte[] payload) {
    ByteBuffer datagram = ByteBuffer.allocate(12 + payload.length).putShort((short) 0x8021);
    return datagram.putShort((short) sequence).putInt(0).putInt(source).put(payload).array();
  }

  private static byte[] ts(int packets) {
    byte[] bytes = new byte[188 * packets];
    new Random(packets).nextBytes(bytes);
    for (int i = 0; i < packets; i++) {
      bytes[188 * i] = 0x47;
    }
    return bytes;
  }

  private static byte[] join(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }
}
