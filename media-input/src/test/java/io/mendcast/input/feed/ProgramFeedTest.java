package io.mendcast.input.feed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.codec.ts.TsFramer;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.testkit.TestClip;
import java.io.ByteArrayInputStream;
import org.junit.jupiter.api.Test;

class ProgramFeedTest {
  private final FakeFeed source = new FakeFeed();
  private final byte[] clip = TestClip.bytes();
  private long nowNanos;

  @Test
  void aMissingProgramIsAProblemOnceTheTablesHaveHadTheirTime() throws Exception {
    Feed feed = cut("9");
    source.write(clip);
    assertThat(feed.problem()).isEmpty();

    nowNanos += 3_000_000_000L;
    source.write(clip);
    assertThat(feed.problem().orElseThrow())
        .startsWith("the source has no program 9; its programs are 1");
    assertThat(feed.progress()).isZero();

    source.end();
    assertThatThrownBy(feed::throwIfFailed).hasMessage(feed.problem().orElseThrow());
  }

  @Test
  void aFileWithoutTheProgramIsRefusedAtOnce() {
    assertThatThrownBy(
            () ->
                ProgramFeed.requireIn(
                    new ByteArrayInputStream(clip), "a.ts", ProgramChoice.of("News")))
        .hasMessageStartingWith("a.ts has no program \"News\"; its programs are 1");
  }

  @Test
  void scramblingIsNoted() throws Exception {
    for (int at = 0; at < clip.length; at += TsFramer.PACKET_BYTES) {
      clip[at + 3] |= (byte) (TsPacket.pid(clip, at) == 0x100 ? 0x80 : 0);
    }
    Feed feed = cut("1");
    source.write(clip);

    assertThat(feed.notes()).extracting(InputNote::kind).containsExactly(InputNote.Kind.SCRAMBLED);
    assertThat(feed.progress()).isPositive();
  }

  private Feed cut(String program) {
    Feed feed = new ProgramFeed(source, ProgramChoice.of(program), () -> nowNanos);
    feed.start(new FakeFeed.Collector());
    return feed;
  }
}
