package io.mendcast.text;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ImpatientWriterTest {
  @Test
  @Timeout(60)
  void aConsoleThatStandsStillHoldsNobodyUpAndIsToldWhatItMissed() throws InterruptedException {
    Semaphore running = new Semaphore(0);
    BlockingQueue<String> shown = new LinkedBlockingQueue<>();
    ImpatientWriter writer =
        new ImpatientWriter(
            text -> {
              running.acquireUninterruptibly();
              shown.add(text);
            });

    for (int i = 0; i < 2 * ImpatientWriter.MAX_WAITING; i++) {
      writer.accept("line " + i);
    }
    running.release(Integer.MAX_VALUE);

    for (int i = 0; i < ImpatientWriter.MAX_WAITING; i++) {
      assertThat(shown.poll(30, SECONDS)).isEqualTo("line " + i);
    }
    assertThat(shown.poll(30, SECONDS)).startsWith("lines are missing");
    writer.accept("next");
    assertThat(shown.poll(30, SECONDS)).isEqualTo("next");
  }
}
