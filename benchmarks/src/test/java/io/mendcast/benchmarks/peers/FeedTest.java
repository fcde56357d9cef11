package io.mendcast.benchmarks.peers;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.io.ByteArrayDataOutput;
import com.google.common.io.ByteStreams;
import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.TsPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.IntToLongFunction;
import org.junit.jupiter.api.Test;

class FeedTest {
  private static final long INTERVAL_NANOS = 100_000_000;
  private static final long DEADLINE_NANOS = (200 + Feed.GRACE_MILLIS) * 1_000_000L;
  private static final int LEAD_IN = 40;
  private static final int DATAGRAMS = 25;
  private static final long LOST = -1;

  private final byte[] clip = clipWithARepeatedTable();
  private final Feed feed = new Feed(clip, INTERVAL_NANOS, 200);

  @Test
  void aStreamThatMeetsEveryDeadlineIsTheClipWithoutItsLeads() {
    Feed.Timely timely = feed.timely(recording(i -> DEADLINE_NANOS, Feed.DATAGRAM_BYTES));
    assertThat(timely.stream()).isEqualTo(clip);
    assertThat(timely.late()).isZero();
  }

  @Test
  void theFeedOutlastsTheClipsLastDeadline() {
    long lastNanos = (feed.bytes().length / Feed.DATAGRAM_BYTES - 1) * INTERVAL_NANOS;
    assertThat(lastNanos)
        .isGreaterThan((LEAD_IN + DATAGRAMS - 1) * INTERVAL_NANOS + DEADLINE_NANOS);
  }

  @Test
  void whatIsLateIsLeftOutLikeWhatIsLostButCountedApart() {
    IntToLongFunction delay = i -> i == LEAD_IN ? LOST : i == LEAD_IN + 3 ? DEADLINE_NANOS + 1 : 0;
    Feed.Timely timely = feed.timely(recording(delay, Feed.DATAGRAM_BYTES));
    assertThat(timely.stream()).isEqualTo(Bytes.concat(datagrams(1, 3), datagrams(4, DATAGRAMS)));
    assertThat(timely.late()).isEqualTo(1.0 / DATAGRAMS);
  }

  @Test
  void aToolMayCutTheStreamIntoOtherDatagrams() {
    assertThat(feed.timely(recording(i -> 0, Feed.TS_BYTES)).stream()).isEqualTo(clip);
  }

  @Test
  void packetsWhoseCountersWereRenumberedAreStillOnTime() {
    byte[] recording = recording(i -> i % 2 == 0 ? LOST : DEADLINE_NANOS, Feed.TS_BYTES);
    int timeAndLength = Long.BYTES + Short.BYTES;
    for (int at = timeAndLength; at < recording.length; at += timeAndLength + Feed.TS_BYTES) {
      TsPacket.setContinuity(recording, at, 5);
    }

    Feed.Timely timely = feed.timely(recording);

    assertThat(timely.late()).isZero();
    assertThat(timely.stream()).hasSize(DATAGRAMS / 2 * Feed.DATAGRAM_BYTES);
  }

  private byte[] datagrams(int from, int to) {
    return Arrays.copyOfRange(clip, from * Feed.DATAGRAM_BYTES, to * Feed.DATAGRAM_BYTES);
  }

  private byte[] recording(IntToLongFunction delayNanos, int length) {
    ByteArrayDataOutput out = ByteStreams.newDataOutput();
    for (int at = 0; at < feed.bytes().length; at += length) {
      int datagram = at / Feed.DATAGRAM_BYTES;
      if (delayNanos.applyAsLong(datagram) != LOST) {
        out.writeLong(datagram * INTERVAL_NANOS + delayNanos.applyAsLong(datagram));
        out.writeShort(length);
        out.write(feed.bytes(), at, length);
      }
    }
    return out.toByteArray();
  }

  private static byte[] clipWithARepeatedTable() {
    ByteBuffer clip = ByteBuffer.allocate(DATAGRAMS * Feed.DATAGRAM_BYTES);
    for (int i = 0; i < DATAGRAMS * 7; i++) {
      clip.putInt(i * Feed.TS_BYTES + 4, i % 35 == 2 ? -1 : i);
    }
    return clip.array();
  }
}
