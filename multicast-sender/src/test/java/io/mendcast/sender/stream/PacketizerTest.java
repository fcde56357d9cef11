package io.mendcast.sender.stream;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.Content;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.payload.Expander;
import io.mendcast.protocol.payload.PayloadBuilder;
import io.mendcast.sender.Samples;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class PacketizerTest {
  private final List<SentPacket> packets = new ArrayList<>();
  private final Queue<byte[]> payloads = new ArrayDeque<>();
  private final Packetizer packetizer =
      new Packetizer(
          PayloadBuilder.compact(430),
          SECOND,
          (payload, carried, nanos) -> {
            payloads.add(payload);
            packets.add(new SentPacket(nanos, carried));
          });

  @Test
  void theRestOfACutTsPacketIsHeldNoLongerThanAnyOther() {
    byte[] noise = new byte[PACKET_BYTES];
    new SplittableRandom(1).nextBytes(noise);
    for (int i = 0; i < 3; i++) {
      packetizer.add(noise, 0, i == 2 ? Content.AUDIO : Content.UNKNOWN, 10 * i * MILLI);
    }
    assertThat(packetizer.flushNanos()).isEqualTo(70 * MILLI);
    packetizer.flush(70 * MILLI);

    assertThat(packets).map(SentPacket::firstTs).containsExactly(0L, 2L);
    assertThat(packets.get(0).contents()).endsWith(Content.AUDIO).hasSize(3);
    assertThat(packets.get(1).contents()).containsExactly(Content.AUDIO);
    assertThat(packetizer.flushNanos()).isEqualTo(Engine.NEVER);
    assertThat(packetizer.savedBytes()).isZero();
  }

  @Test
  void aCompactPacketCarriesTheFramesOfAllTsPacketsThatNeedIt() {
    Samples.Sent oneByOne = Samples.sentClip();
    StreamAnalyzer analyzer = new StreamAnalyzer(frame -> {});
    byte[] clip = Samples.clip();
    for (int at = 0; at < clip.length; at += PACKET_BYTES) {
      packetizer.add(clip, at, analyzer.accept(clip, at), 0);
    }
    packetizer.flush(0);

    Expander expander = new Expander();
    Set<Frame> all = new HashSet<>();
    int first = 0;
    int payloadBytes = 0;
    for (SentPacket packet : packets) {
      byte[] payload = payloads.remove();
      int end = first + expander.expand(payload, new byte[Expander.MAX_BYTES], 0) / PACKET_BYTES;
      Set<Frame> expected = new HashSet<>();
      for (int ts = first; ts < end + (expander.isCut() ? 1 : 0); ts++) {
        oneByOne.frames().forEachIn(oneByOne.log().get(ts), expected::add);
      }
      Set<Frame> carried = new HashSet<>();
      oneByOne.frames().forEachIn(packet, carried::add);
      assertThat(carried).isEqualTo(expected);
      all.addAll(carried);
      first = end;
      payloadBytes += payload.length;
    }
    assertThat(all).hasSize(30);
    assertThat(first * PACKET_BYTES).isEqualTo(clip.length);
    assertThat(packetizer.savedBytes()).isEqualTo(clip.length - payloadBytes);
  }
}
