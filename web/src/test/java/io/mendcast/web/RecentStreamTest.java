package io.mendcast.web;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.testkit.TestClip;
import io.mendcast.web.Segments.Segment;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RecentStreamTest {
  private static final byte[] CLIP = TestClip.bytes();
  private static final int DATAGRAM_BYTES = 7 * PACKET_BYTES;
  private static final long DATAGRAM_NANOS = 7_000_000;

  private final RecentStream recent = new RecentStream(100);
  private long nowNanos;

  @Test
  void aNewPlayerGetsTheTablesAndAllSinceTheLastKeyFrame() {
    byte[] sent = Arrays.copyOf(CLIP, 3500 * PACKET_BYTES);
    play(sent);

    List<Frame> keys = frames(sent).stream().filter(Frame::isKey).toList();
    int from = (int) keys.get(keys.size() - 1).firstPacket() * PACKET_BYTES;
    byte[] past = join(recent.past(nowNanos, false));
    assertThat(Arrays.copyOfRange(past, 2 * PACKET_BYTES, past.length))
        .isEqualTo(Arrays.copyOfRange(sent, from, sent.length));
    assertThat(frames(past).get(0).isKey()).isTrue();
    assertThat(frames(past).get(0).firstPacket()).isEqualTo(2);
  }

  @Test
  void aStreamThatHasLongEndedIsNotOfferedAsLive() {
    play(CLIP);
    nowNanos += 60_000_000_000L;
    assertThat(recent.past(nowNanos, false)).isEmpty();
    assertThat(recent.liveSegments(nowNanos)).isEmpty();
    assertThat(recent.past(nowNanos, true)).as("a picture that stands still").isNotEmpty();

    play(CLIP);
    assertThat(recent.liveSegments(nowNanos)).hasSize(7).allMatch(each -> each.timeline() == 1);
  }

  @Test
  void aKeyFrameIsRecentForTenSecondsWhateverFollowsIt() {
    assertThat(recent.hasRecentKeyFrame(nowNanos)).isFalse();
    play(Arrays.copyOf(CLIP, 700 * PACKET_BYTES));
    assertThat(recent.hasRecentKeyFrame(nowNanos)).isTrue();

    nowNanos += RecentStream.RECENT_NANOS;
    play(Arrays.copyOfRange(CLIP, 700 * PACKET_BYTES, 800 * PACKET_BYTES));
    assertThat(recent.hasRecentKeyFrame(nowNanos)).isFalse();
    assertThat(join(recent.present()).length).isLessThan(100 * PACKET_BYTES);
  }

  @Test
  void anHlsPlayerOfASteeredStreamStartsOnlyAtARecentKeyFrame() {
    List<Segment> segments = new ArrayList<>();
    for (int number = 0; number < 12; number++) {
      segments.add(new Segment(number, 0, number == 0, 180_000, 0, List.of()));
    }
    assertThat(Hls.fromRecentKey(segments)).isEmpty();

    segments.add(new Segment(12, 0, true, 180_000, 0, List.of()));
    assertThat(Hls.fromRecentKey(segments)).extracting(Segment::number).containsExactly(12L);
  }

  @Test
  void eachGopIsASegmentAndALoopStartsANewTimeline() {
    play(CLIP);
    play(CLIP);

    List<Segment> segments = recent.segments();
    assertThat(segments).hasSize(15);
    for (Segment segment : segments) {
      assertThat(segment.seconds()).isEqualTo(1);
      assertThat(segment.timeline()).isEqualTo(segment.number() < 108 ? 0 : 1);
      assertThat(frames(join(segment.body()))).hasSize(30).first().matches(Frame::isKey);
    }
  }

  @Test
  void whatIsKeptOfJunkIsBounded() {
    byte[] junk = new byte[DATAGRAM_BYTES * 100];
    new Random(1).nextBytes(junk);
    play(Arrays.copyOf(CLIP, 100 * PACKET_BYTES));
    for (int i = 0; i < 600; i++) {
      recent.observe(junk, nowNanos);
    }

    assertThat(join(recent.past(nowNanos, false)).length)
        .isBetween(1, LatestGop.MAX_BYTES + (1 << 20));
    assertThat(recent.segments().stream().mapToInt(Segment::size).sum())
        .isBetween(1, Segments.MAX_BYTES);
  }

  @Test
  void aScrambledStreamIsCutByTheClock() {
    byte[] scrambled = CLIP.clone();
    for (int at = 0; at < scrambled.length; at += PACKET_BYTES) {
      scrambled[at + 3] |= (byte) 0x80;
    }
    play(scrambled);

    assertThat(recent.isUnreadable()).isTrue();
    assertThat(recent.segments()).hasSizeGreaterThan(3).allMatch(each -> each.seconds() < 1.5);
  }

  private void play(byte[] stream) {
    for (int at = 0; at < stream.length; at += DATAGRAM_BYTES) {
      nowNanos += DATAGRAM_NANOS;
      int end = Math.min(stream.length, at + DATAGRAM_BYTES);
      recent.observe(Arrays.copyOfRange(stream, at, end), nowNanos);
    }
  }

  private static byte[] join(List<byte[]> pieces) {
    return Bytes.concat(pieces.toArray(byte[][]::new));
  }

  private static List<Frame> frames(byte[] stream) {
    List<Frame> frames = new ArrayList<>();
    StreamAnalyzer analyzer = new StreamAnalyzer(frames::add);
    for (int at = 0; at < stream.length; at += PACKET_BYTES) {
      analyzer.accept(stream, at);
    }
    analyzer.finish();
    return frames;
  }
}
