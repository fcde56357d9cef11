package io.mendcast.input.capture.source;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class ScreenWatchTest {
  private final AtomicReference<Optional<String>> area =
      new AtomicReference<>(Optional.of("small"));

  @Test
  void aScreenThatGrowsEndsTheRunOnce() throws InterruptedException {
    CountDownLatch ended = new CountDownLatch(1);
    try (ScreenWatch watch = new ScreenWatch(area::get, Duration.ofMillis(1))) {
      watch.start(ended::countDown);
      area.set(Optional.of("large"));

      assertThat(ended.await(20, TimeUnit.SECONDS)).isTrue();
      assertThat(watch.pollChange()).isTrue();
      assertThat(watch.pollChange()).isFalse();
    }
  }

  @Test
  void aLookThatFailsIsNoChange() {
    try (ScreenWatch watch = new ScreenWatch(area::get, Duration.ofDays(1))) {
      watch.start(() -> {});
      area.set(Optional.empty());
      assertThat(watch.pollChange()).isFalse();
      area.set(Optional.of("large"));
      assertThat(watch.pollChange()).isTrue();
    }
  }
}
