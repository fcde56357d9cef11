package io.mendcast.input.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.input.feed.FakeFeed.Collector;
import io.mendcast.input.feed.SharedFeed.Kind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class SharedFeedTest {
  private final Object key = new Object();
  private final List<FakeFeed> opened = new ArrayList<>();
  private final Collector first = new Collector();
  private final Collector second = new Collector();

  @Test
  void aSourceIsOpenedOnceAndClosedAfterItsLastUser() throws Exception {
    Feed leaving = use(Kind.DATAGRAMS, first);
    source().write((byte) 1);
    Feed staying = use(Kind.DATAGRAMS, second);
    source().write((byte) 2);
    leaving.close();
    leaving.close();
    source().write((byte) 3);
    assertThat(source().closed.getCount()).isOne();
    staying.close();

    assertThat(first.atEnd()).containsExactly(1, 2);
    assertThat(second.atEnd()).containsExactly(2, 3);
    assertThat(opened).hasSize(1);
    source().closed.await();
    use(Kind.DATAGRAMS, new Collector()).close();
    assertThat(opened).hasSize(2);
  }

  @Test
  void channelsThatStartTogetherAllGetTheBeginningOfWhatIsRead() throws Exception {
    use(Kind.READ, first);
    source().write((byte) 1);
    use(Kind.READ, second);
    source().write((byte) 2);
    source().end();

    assertThat(first.atEnd()).containsExactly(1, 2);
    assertThat(second.atEnd()).containsExactly(1, 2);
  }

  @Test
  void aChannelThatHangsOrFailsCostsTheOthersNothing() throws Exception {
    CountDownLatch freed = new CountDownLatch(1);
    Collector hanging =
        new Collector() {
          @Override
          public void write(byte[] more, int offset, int length) throws InterruptedException {
            freed.await();
            super.write(more, offset, length);
          }
        };
    Collector broken =
        new Collector() {
          @Override
          public void write(byte[] more, int offset, int length) {
            throw new IllegalStateException("a bug");
          }
        };
    use(Kind.READ, hanging);
    Feed failing = use(Kind.READ, broken);
    Feed well = use(Kind.READ, first);
    for (int i = 0; i < 40; i++) {
      source().write(new byte[1 << 20]);
    }
    source().end();

    assertThat(first.atEnd().length).isEqualTo(40 << 20);
    well.throwIfFailed();
    broken.atEnd();
    assertThatThrownBy(failing::throwIfFailed).hasMessage("a bug");
    freed.countDown();
    assertThat(hanging.atEnd().length).isLessThan(Tap.MAX_BYTES + (3 << 20));
  }

  @Test
  void aSourceThatFailedOrEndedIsOpenedAnew() throws Exception {
    Feed.Opener failing =
        () -> {
          throw new IOException("no way");
        };
    assertThatThrownBy(() -> SharedFeed.open(key, Kind.READ, failing)).hasMessage("no way");
    Feed old = use(Kind.READ, first);
    source().end();
    use(Kind.READ, second);
    old.close();
    use(Kind.READ, new Collector());

    assertThat(opened).hasSize(2);
    assertThat(source().closed.getCount()).isOne();
  }

  @Test
  void standardInputOutlivesItsChannels() throws Exception {
    use(Kind.STANDARD_INPUT, first).close();
    use(Kind.STANDARD_INPUT, second);
    source().write((byte) 1);
    source().end();

    assertThat(second.atEnd()).containsExactly(1);
    assertThat(opened).hasSize(1);
  }

  private FakeFeed source() {
    return opened.get(opened.size() - 1);
  }

  private Feed use(Kind kind, Collector collector) throws Exception {
    Feed feed =
        SharedFeed.open(
            key,
            kind,
            () -> {
              opened.add(new FakeFeed());
              return source();
            });
    feed.start(collector);
    return feed;
  }
}
