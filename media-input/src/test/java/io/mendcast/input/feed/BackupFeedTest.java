package io.mendcast.input.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.input.feed.FakeFeed.Collector;
import io.mendcast.input.feed.InputNote.Kind;
import io.mendcast.testkit.TestClip;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What is around the failover, whose own rules are tested on a virtual clock. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BackupFeedTest {
  private final FakeFeed spare = new FakeFeed();
  private final Collector out = new Collector();

  @Test
  void aMainInputThatIsRefusedLeavesTheBackupOnAirAndTheStatusSaysWhy() throws Exception {
    Feed feed =
        start(
            KeptFeed.Kind.SERVER,
            () -> {
              throw Failure.atRunTime("the camera refuses its password");
            });
    while (!feed.stats().backupOnAir()) {
      spare.write(TestClip.bytes());
      Thread.sleep(100);
    }

    assertThat(feed.notes())
        .contains(
            new InputNote(
                Kind.ON_BACKUP,
                "the backup input is on air: the source; the camera refuses its password"));
    assertThat(feed.problem()).isEmpty();
    assertThat(feed.stats().backupTakeovers()).isOne();

    spare.end();
    assertThat(out.atEnd()).isNotEmpty();
    assertThatThrownBy(feed::throwIfFailed).hasMessage("the camera refuses its password");
  }

  @Test
  void aPortIsTriedAgainAndClosedWithTheChannel() throws Exception {
    FakeFeed port = new FakeFeed();
    AtomicInteger tries = new AtomicInteger();
    Feed feed =
        start(
            KeptFeed.Kind.AGAIN,
            () -> {
              if (tries.incrementAndGet() == 1) {
                throw new IOException("the port is taken");
              }
              return port;
            });
    port.write(TestClip.bytes());
    feed.close();

    assertThat(out.atEnd()).isEqualTo(TestClip.bytes());
    port.closed.await();
    spare.closed.await();
  }

  @Test
  void aBackupThatNeverOpensHoldsNothingUpAndIsAWarning() throws Exception {
    FakeFeed main = new FakeFeed();
    Feed.Opener hanging =
        () -> {
          new CountDownLatch(1).await();
          return spare;
        };
    try (Feed feed =
        new BackupFeed(
            KeptFeed.open("main", KeptFeed.Kind.ONCE, () -> main),
            KeptFeed.open("rtsp://spare", KeptFeed.Kind.SERVER, hanging),
            false)) {
      feed.start(out);
      main.write(TestClip.bytes());
      assertThat(feed.progress()).isEqualTo(TestClip.bytes().length);
      while (!feed.stats().backupDown()) {
        Thread.sleep(50);
      }
      assertThat(feed.notes())
          .containsExactly(
              new InputNote(
                  Kind.BACKUP_DOWN,
                  "the backup input is down: no picture or sound comes from rtsp://spare"));
    }
  }

  private Feed start(KeptFeed.Kind kind, Feed.Opener main) throws Exception {
    Feed feed =
        new BackupFeed(
            KeptFeed.open("main", kind, main),
            KeptFeed.open("spare", KeptFeed.Kind.ONCE, () -> spare),
            false);
    feed.start(out);
    return feed;
  }
}
