package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.transport.http.Reply;
import java.util.List;
import org.junit.jupiter.api.Test;

class HlsTest {
  private static final int FRAMES_A_SECOND = 10;

  private final Segments segments = new Segments(0);
  private int frames;

  /** It wraps in the fourth second. */
  private long ticks = (1L << 33) - 300_000;

  @Test
  void segmentsAreShortAlthoughKeyFramesAreRare() {
    play(21);
    assertThat(segments.list()).hasSize(10).allMatch(each -> each.seconds() == 2);
    assertThat(segments.list()).allMatch(each -> each.startsAtKey() == (each.number() % 5 == 0));
    assertThat(segments.list()).allMatch(each -> each.timeline() == 0);
  }

  @Test
  void aNewPlayerStartsAtAKeyFrameAndIsThenShownTheRest() {
    play(21);
    String own = lines(Hls.entry(segments.list(), "")).get(2);
    assertThat(lines(Hls.file(segments.list(), own)))
        .contains("#EXT-X-MEDIA-SEQUENCE:5", "#EXT-X-START:TIME-OFFSET=0")
        .filteredOn(line -> line.endsWith(".ts"))
        .containsExactly("5.ts", "6.ts", "7.ts");

    play(4);
    assertThat(lines(Hls.file(segments.list(), own))).contains("5.ts").endsWith("11.ts");
  }

  @Test
  void aSegmentStaysForAWhileAfterItHasLeftThePlaylist() {
    play(101);
    assertThat(lines(Hls.file(segments.list(), "from-0-0.m3u8")))
        .contains("#EXT-X-MEDIA-SEQUENCE:36")
        .endsWith("49.ts");
    assertThat(((Reply.Document) Hls.file(segments.list(), "34.ts")).status()).isEqualTo(200);
    assertThat(Hls.file(segments.list(), "33.ts")).isEqualTo(Reply.NOT_FOUND);
  }

  @Test
  void aJumpOfTheClockIsMarkedAndCounted() {
    play(10);
    ticks = 0;
    play(5);
    assertThat(lines(Hls.file(segments.list(), "from-0-0.m3u8")))
        .contains("#EXT-X-DISCONTINUITY-SEQUENCE:0")
        .containsSequence("4.ts", "#EXT-X-DISCONTINUITY");
    assertThat(lines(Hls.file(segments.list(), "from-5-0.m3u8")))
        .contains("#EXT-X-DISCONTINUITY-SEQUENCE:1")
        .doesNotContain("#EXT-X-DISCONTINUITY");
  }

  @Test
  void aPlayerThatComesFirstIsKeptWaiting() {
    assertThat(Hls.entry(segments.list(), "")).isInstanceOf(Reply.NotYet.class);
  }

  /** Plays video with a key frame every 10 s. */
  private void play(int seconds) {
    for (int i = 0; i < seconds * FRAMES_A_SECOND; i++) {
      Piece.Kind kind = frames++ % 100 == 0 ? Piece.Kind.KEY_FRAME : Piece.Kind.FRAME;
      segments.add(new Piece(kind, ticks % (1L << 33), List.of(), new byte[188]));
      ticks += Piece.TICKS_A_SECOND / FRAMES_A_SECOND;
    }
  }

  private static List<String> lines(Reply reply) {
    return new String(((Reply.Document) reply).body().get(0), UTF_8).lines().toList();
  }
}
