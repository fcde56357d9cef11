package io.mendcast.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.Pacer;
import io.mendcast.testkit.TestClip;
import io.mendcast.transport.driver.Inlet;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class PacingLoopTest {
  private static final long MS = 1_000_000;

  private record Write(long nanos, int bytes) {}

  private final FakeTimer timer = new FakeTimer();
  private final ByteArrayOutputStream sent = new ByteArrayOutputStream();
  private final List<Write> writes = new ArrayList<>();

  @Test
  void aRecordingLeavesWholeWithNoPieceEarlyAndNoneLaterThanOneGathering() throws Exception {
    byte[] clip = TestClip.bytes();

    loop(ended(clip, Pacer.FALLBACK_RATE)).playToEnd();

    assertThat(Arrays.mismatch(sent.toByteArray(), clip)).isEqualTo(-1);
    ReadAhead due = ended(clip, Pacer.FALLBACK_RATE);
    for (Write write : writes) {
      for (int bytes = 0; bytes < write.bytes; ) {
        ReadAhead.Piece piece = due.take();
        assertThat(write.nanos - piece.streamNanos()).isBetween(0L, PacingLoop.GATHER_NANOS);
        bytes += piece.bytes().length;
      }
    }
    assertThat(timer.nowNanos).isBetween(7900 * MS, 8100 * MS);
  }

  @Test
  void aFastStreamWakesItOnlyOnceInEachGatheringAndFillsWholeBatches() throws Exception {
    byte[] stream = nullPackets(10_000);

    loop(ended(stream, 150e6)).playToEnd();

    assertThat(sent.size()).isEqualTo(stream.length);
    assertThat(timer.nowNanos).isBetween(100 * MS, 104 * MS);
    assertThat(timer.sleeps).isEqualTo(timer.nowNanos / PacingLoop.GATHER_NANOS);
    assertThat(writes.stream().mapToInt(Write::bytes).max()).hasValue(Inlet.BATCH_BYTES);
  }

  @Test
  void afterAStallItMakesUpATenthOfASecondAndNoMore() throws Exception {
    // One TS packet each millisecond, for two seconds.
    ReadAhead queue = ended(nullPackets(2000), 188 * 8 * 1000);
    timer.oversleepNanos = 5000 * MS;

    loop(queue).playToEnd();

    long wokeNanos = writes.get(1).nanos;
    int burst =
        writes.stream().filter(write -> write.nanos == wokeNanos).mapToInt(Write::bytes).sum();
    assertThat(burst / 188).isBetween(100, 115);
    assertThat(timer.nowNanos).isBetween(6850 * MS, 6950 * MS);
  }

  @Test
  void aThreadThatFillsTheQueueItselfGetsTheSameTimes() throws Exception {
    byte[] clip = TestClip.bytes();
    loop(ended(clip, Pacer.FALLBACK_RATE)).playToEnd();
    Map<Long, Integer> inOneGo = bytesByTime();
    writes.clear();
    timer.nowNanos = 0;

    ReadAhead queue = new ReadAhead(true, Pacer.FALLBACK_RATE);
    PacingLoop loop = loop(queue);
    for (int at = 0; at < clip.length; at += 1000) {
      byte[] part = Arrays.copyOfRange(clip, at, Math.min(clip.length, at + 1000));
      queue.add(part, part.length);
      loop.playQueued();
    }
    queue.end();
    loop.playQueued();

    assertThat(bytesByTime()).isEqualTo(inOneGo);
  }

  private Map<Long, Integer> bytesByTime() {
    return writes.stream().collect(Collectors.toMap(Write::nanos, Write::bytes, Integer::sum));
  }

  private PacingLoop loop(ReadAhead queue) {
    PacingLoop.Sink sink =
        (bytes, offset, length) -> {
          sent.write(bytes, offset, length);
          writes.add(new Write(timer.nowNanos, length));
        };
    return new PacingLoop(queue, sink, timer);
  }

  private static ReadAhead ended(byte[] stream, double fallbackRate) throws InterruptedException {
    ReadAhead queue = new ReadAhead(true, fallbackRate);
    queue.add(stream, stream.length);
    queue.end();
    return queue;
  }

  /** They carry no clock, so they go at the fallback rate. */
  private static byte[] nullPackets(int count) {
    ByteBuffer stream = ByteBuffer.allocate(188 * count);
    for (int i = 0; i < count; i++) {
      stream.putInt(188 * i, 0x471FFF10);
    }
    return stream.array();
  }

  private static final class FakeTimer implements PacingLoop.Timer {
    long nowNanos;
    long sleeps;

    /** The next sleep lasts this much too long. */
    long oversleepNanos;

    @Override
    public long nowNanos() {
      return nowNanos;
    }

    @Override
    public void sleepUntil(long dueNanos) {
      nowNanos = dueNanos + oversleepNanos;
      oversleepNanos = 0;
      sleeps++;
    }
  }
}
