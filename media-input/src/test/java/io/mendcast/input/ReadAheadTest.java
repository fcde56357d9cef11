package io.mendcast.input;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.codec.multiplex.TableWriter;
import io.mendcast.codec.ts.Pacer;
import io.mendcast.testkit.TestClip;
import java.io.ByteArrayOutputStream;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class ReadAheadTest {
  private final byte[] clip = TestClip.bytes();
  private final ReadAhead queue = new ReadAhead(false, Pacer.FALLBACK_RATE);

  @Test
  void aMultiplexIsTimedByTheClockOfTheChosenProgram() throws InterruptedException {
    byte[] clip = TestClip.bytes();
    ByteArrayOutputStream multiplex = new ByteArrayOutputStream();
    TableWriter other = new TableWriter((bytes, at) -> multiplex.write(bytes, at, 188));
    for (int at = 0; at < clip.length; at += 188 * 10) {
      other.writePcr(0x777, at, false); // It comes first, and runs far too slowly.
      multiplex.write(clip, at, Math.min(188 * 10, clip.length - at));
    }
    ReadAhead cut = new ReadAhead(false, Pacer.FALLBACK_RATE, ProgramChoice.of("1"));
    cut.add(multiplex.toByteArray(), multiplex.size());
    cut.end();

    long lastNanos = 0;
    for (ReadAhead.Piece piece = cut.take(); piece != null; piece = cut.take()) {
      lastNanos = piece.streamNanos();
    }
    assertThat(lastNanos / 1e9).isBetween(7.8, 8.2);
  }

  @Test
  void aLoopOfAFileWithACutLastPacketHasNoStallAndNoJunk() throws InterruptedException {
    for (int pass = 0; pass < 2; pass++) {
      queue.add(clip, clip.length - 100);
      queue.addSeam();
    }
    queue.end();

    ByteArrayOutputStream out = new ByteArrayOutputStream();
    long lastNanos = 0;
    for (ReadAhead.Piece piece = queue.take(); piece != null; piece = queue.take()) {
      assertThat(piece.streamNanos() - lastNanos).isBetween(0L, 100_000_000L);
      lastNanos = piece.streamNanos();
      out.writeBytes(piece.bytes());
    }
    int whole = clip.length - 188;
    assertThat(Arrays.copyOfRange(out.toByteArray(), whole, out.size()))
        .isEqualTo(Arrays.copyOf(clip, whole));
    assertThat(lastNanos / 1e9).isBetween(15.8, 16.2);
  }

  @Test
  void allThatALiveSourceSentBeforeAPauseComesOut() throws InterruptedException {
    queue.add(clip, 500 * 188);
    int taken = 0;
    while (taken < 500 * 188) {
      taken += queue.take().bytes().length;
    }
    assertThat(queue.isLive()).isTrue();
  }

  @Test
  void anEndlessRecordingIsHeldBackAndNotTakenForLive() {
    CompletableFuture<Integer> passes = new CompletableFuture<>();
    Thread reader =
        new Thread(
            () -> {
              int pass = 0;
              try {
                for (; ; pass++) {
                  queue.add(clip, clip.length);
                }
              } catch (InterruptedException e) {
                passes.complete(pass);
              }
            });
    reader.start();
    while (reader.getState() != Thread.State.WAITING) {
      Thread.yield();
    }
    reader.interrupt();
    assertThat(passes.join()).isEqualTo(ReadAhead.CAPACITY_BYTES / clip.length + 1);
    assertThat(queue.isLive()).isFalse();
  }
}
