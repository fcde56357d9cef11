package io.mendcast.web;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.primitives.Bytes;
import io.mendcast.codec.StreamAnalyzer;
import io.mendcast.codec.frames.Frame;
import io.mendcast.codec.ts.TsMuxer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.TestClip;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

class RecentStreamTest {
  private static final byte[] CLIP = TestClip.bytes();
  private static final int DATAGRAM_BYTES = 7 * PACKET_BYTES;
  private static final long DATAGRAM_NANOS = 7_000_000;
  private static final int H264 = 0x1B;
  private static final TsMuxer.Sound AAC = new TsMuxer.Sound(0x0F, 0xC0, "");

  private final RecentStream recent = new RecentStream(() -> Instant.EPOCH, new KeyFramePace());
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
    assertThat(segments()).hasSize(7).allMatch(each -> each.timeline() == 2);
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
  void aClockThatIsMarkedAsDiscontinuousStartsATimelineAtThatFrame() {
    byte[] marked = CLIP.clone();
    TsPacket.markDiscontinuity(marked, (int) frames(CLIP).get(90).firstPacket() * PACKET_BYTES);
    play(marked);

    assertThat(segments())
        .extracting(Segment::timeline)
        .containsExactly(1L, 1L, 1L, 2L, 2L, 2L, 2L);
    assertThat(segments()).allMatch(Segment::startsAtKey);
  }

  @Test
  void aNewSenderStartsATimelineAlthoughItsTimestampsFollowOn() {
    int key = (int) frames(CLIP).get(90).firstPacket() * PACKET_BYTES;
    play(Arrays.copyOf(CLIP, key));
    recent.observeBreak(nowNanos);
    play(Arrays.copyOfRange(CLIP, key, CLIP.length));

    assertThat(segments())
        .extracting(Segment::timeline)
        .containsExactly(1L, 1L, 1L, 2L, 2L, 2L, 2L);
  }

  @Test
  void aChangeOfTracksStartsATimeline() {
    mux(new TsMuxer(H264, null), 0, 125, frame -> true);
    mux(new TsMuxer(H264, AAC), 125, 250, frame -> true);
    assertThat(segments()).extracting(Segment::timeline).containsExactly(1L, 1L, 1L, 2L, 2L);
  }

  @Test
  void segmentsGoOnWhileThePictureStandsStill() {
    TsMuxer muxer = new TsMuxer(H264, AAC);
    mux(muxer, 0, 250, frame -> frame < 10);
    assertThat(segments()).hasSize(4);

    mux(muxer, 250, 500, frame -> true);
    assertThat(segments()).allMatch(each -> each.timeline() == 1);
    assertThat(Segment.ticks(segments()) / Piece.TICKS_A_SECOND).isBetween(18L, 20L);
  }

  @Test
  void eachGopIsASegmentAndALoopStartsANewTimeline() {
    play(CLIP);
    play(CLIP);

    List<Segment> segments = segments();
    assertThat(segments).hasSize(12);
    for (Segment segment : segments) {
      assertThat(segment.seconds()).isEqualTo(1);
      assertThat(segment.timeline()).isEqualTo(segment.number() < 9 ? 1 : 2);
      assertThat(frames(join(segment.body()))).hasSize(30).first().matches(Frame::isKey);
    }
  }

  @Test
  void whatIsKeptOfJunkIsBounded() {
    byte[] junk = new byte[DATAGRAM_BYTES * 100];
    new Random(1).nextBytes(junk);
    play(Arrays.copyOf(CLIP, 100 * PACKET_BYTES));
    for (int i = 0; i < 1200; i++) {
      recent.observe(junk, nowNanos);
    }

    assertThat(join(recent.past(nowNanos, false)).length)
        .isBetween(1, LatestGop.MAX_BYTES + (1 << 20));
    assertThat(Segment.size(segments())).isBetween(1L, 128L << 20);
  }

  @Test
  void aScrambledStreamIsCutByTheClock() {
    byte[] scrambled = CLIP.clone();
    for (int at = 0; at < scrambled.length; at += PACKET_BYTES) {
      scrambled[at + 3] |= (byte) 0x80;
    }
    play(scrambled);

    assertThat(recent.isUnreadable()).isTrue();
    assertThat(segments()).hasSizeGreaterThan(3).allMatch(each -> each.seconds() < 1.5);
  }

  /** Returns them a second later, when the last has been listed. */
  private List<Segment> segments() {
    return recent.liveSegments(nowNanos + 1_000_000_000);
  }

  /** Plays some steps of 40 ms, each with sound if the muxer has a track for it. */
  private void mux(TsMuxer muxer, int from, int to, IntPredicate hasPicture) {
    for (int frame = from; frame < to; frame++) {
      long ticks = 3600L * frame;
      muxer.writeTables(ticks, false);
      muxer.addSound(new byte[100], ticks);
      if (hasPicture.test(frame)) {
        muxer.writePicture(new byte[100], ticks, false);
      } else {
        muxer.writeClock(ticks);
      }
      nowNanos += 40_000_000;
      recent.observe(muxer.take(), nowNanos);
    }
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
