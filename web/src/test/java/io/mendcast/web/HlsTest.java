package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.transport.http.Reply;
import io.mendcast.web.HlsRules.Entry;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Players fetch their playlists after each frame, and {@link HlsRules} judges every answer. */
class HlsTest {
  private static final long MAX_BYTES = 128 << 20;

  private record Player(String playlist, HlsRules rules) {}

  private final List<Player> players = new ArrayList<>();
  private Instant firstDay = Instant.parse("2031-05-01T00:00:00Z");
  private long nowNanos;
  private SegmentWindow window = new SegmentWindow(MAX_BYTES);
  private SegmentCutter cutter = newCutter();
  private long frameTicks = 9000;
  private byte[] frameBytes = new byte[188];
  private IntPredicate isKey = frame -> frame % 20 == 0;
  private int frames;

  /** It wraps in the fourth second. */
  private long ticks = (1L << 33) - 300_000;

  @ParameterizedTest
  @CsvSource({
    "9000, 1",
    "9000, 9",
    "9000, 10",
    "9000, 20",
    "9000, 24",
    "9000, 25",
    "9000, 50",
    "9000, 100",
    "3003, 60",
    "3754, 250",
    "90000, 4",
    "135000, 2"
  })
  void playersThatComeAtAnyTimeStartAtAKeyFrameAndAreServedByTheRules(long step, int gop) {
    frameTicks = step;
    isKey = frame -> frame % gop == 0;
    play(9);
    for (int i = 0; i < 5; i++) {
      Entry first = join().entries().get(0);
      assertThat(window.find(first.number()).orElseThrow().startsAtKey()).isTrue();
      play(3.7);
    }
    play(40);
    for (Player player : players) {
      assertThat(player.rules().entries()).hasSizeGreaterThanOrEqualTo(6).noneMatch(Entry::tagged);
    }
  }

  @Test
  void aPlayerThatIgnoresTheStartTagIsLedToTheKeyFrameOfALongGop() {
    isKey = frame -> frame % 100 == 0;
    play(25);
    HlsRules player = join();
    assertThat(player.entries()).hasSize(3);
    assertThat(text(Hls.file(window, players.get(0).playlist(), nowNanos)))
        .contains("#EXT-X-START:TIME-OFFSET=0");

    play(2);
    assertThat(player.entries()).last().extracting(Entry::number).isEqualTo(cutter.number() - 1);
  }

  @Test
  void aStreamWithoutKeyFramesIsServedToo() {
    isKey = frame -> false;
    play(7);
    HlsRules player = join();
    play(60);
    assertThat(player.entries()).allMatch(each -> each.seconds() == 2);
  }

  @Test
  void roundedLengthsAddUpToTheTrueLength() {
    frameTicks = 3754;
    isKey = frame -> frame % 25 == 0;
    play(600);
    Segment last = window.listed(nowNanos).get(0);
    long count = last.number() - last.timeline();
    assertThat(last.time().toEpochMilli() - firstDay.toEpochMilli())
        .isBetween(count * 25 * 3754 / 90 - 1, count * 25 * 3754 / 90 + 1);
  }

  @Test
  void aPlayerWaitsUntilThereAreThreeTargetDurations() {
    assertThat(entry(false)).isInstanceOf(Reply.NotYet.class);
    play(5.9);
    assertThat(entry(false)).isInstanceOf(Reply.NotYet.class);
    assertThat(Hls.file(window, "from-0-0.m3u8", nowNanos)).isInstanceOf(Reply.NotYet.class);
    play(0.3);
    assertThat(join().entries()).hasSize(3);
  }

  @Test
  void aPlayerOfALiveEncoderWaitsForSegmentsThatAllBeginWithKeyFrames() {
    isKey = frame -> frame == 0 || (frame >= 100 && frame % 20 == 0);
    play(15);
    assertThat(entry(true)).isInstanceOf(Reply.NotYet.class);
    play(2);
    String playlist = text(entry(true)).lines().toList().get(2);
    assertThat(text(Hls.file(window, playlist, nowNanos)).lines().filter(x -> x.endsWith(".ts")))
        .hasSize(3)
        .map(uri -> window.find(Long.parseLong(uri.replace(".ts", ""))).orElseThrow())
        .allMatch(Segment::startsAtKey);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRestartOfTheSenderIsMarkedAndCounted(boolean timestampsFollowOn) {
    play(10);
    HlsRules player = join();
    long timeline = player.entries().get(0).timeline();
    play(3.1);
    pause(4);
    frames = 0;
    if (timestampsFollowOn) {
      cutter.breakTimeline(nowNanos);
    } else {
      ticks = 0;
    }
    play(5);
    assertThat(player.entries())
        .filteredOn(each -> each.timeline() == timeline + 1)
        .extracting(Entry::tagged)
        .containsExactly(true, false);
    play(30);
    assertThat(player.entries()).allMatch(each -> each.timeline() == timeline + 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2026-01-01T00:00:00Z", "2027-01-02T07:00:00Z", "2056-12-31T00:00:00Z"})
  void numbersGoOnRisingAndATimelineBeginsWhenTheReceiverIsRestarted(String day) {
    firstDay = Instant.parse(day);
    cutter = newCutter();
    isKey = frame -> frame % 9 == 0;
    play(10);
    HlsRules player = join();
    for (int loop = 0; loop < 20; loop++) {
      ticks = 0;
      play(2);
    }
    Entry before = player.entries().get(player.entries().size() - 1);

    window = new SegmentWindow(MAX_BYTES);
    cutter = newCutter();
    player.excuseRestart();
    play(9);
    Entry after = player.entries().get(0);
    assertThat(after.tagged()).isTrue();
    assertThat(after.number()).isGreaterThan(before.number());
    assertThat(after.timeline()).isBetween(before.timeline() + 1, 200L);
    play(30);
  }

  @ParameterizedTest
  @ValueSource(strings = {"1970-01-01T00:00:00Z", "2060-01-01T00:00:00Z", "2300-01-01T00:00:00Z"})
  void numbersAreSmallWhateverTheDate(String day) {
    firstDay = Instant.parse(day);
    cutter = newCutter();
    play(10);
    assertThat(join().entries().get(0).number()).isBetween(0L, 2_000_000_000L);
  }

  @Test
  void aPlayerIsToldIfTheClockHasGoneBackAcrossARestart() {
    play(10);
    String later = "from-" + (cutter.number() + 7200) + "-1.m3u8";
    assertThat(Hls.file(window, later, nowNanos)).isEqualTo(Reply.NOT_FOUND);
  }

  @Test
  void theRulesHoldAtFiftyMegabits() {
    frameBytes = new byte[625_000];
    play(20);
    join();
    play(60);
    assertThat(Segment.size(window.kept().toList())).isLessThanOrEqualTo(MAX_BYTES);
  }

  @Test
  void withoutPlayersOnlyThePlaylistIsKept() {
    play(100);
    assertThat(window.kept()).hasSize(6);
  }

  @Test
  void promisesGiveWayToTheLimitOfMemory() {
    window = new SegmentWindow(30_000);
    cutter = newCutter();
    for (int i = 0; i < 50; i++) {
      play(2);
      Hls.file(window, "from-0-0.m3u8", nowNanos);
    }
    assertThat(Segment.size(window.kept().toList())).isBetween(25_000L, 30_000L);
  }

  private SegmentCutter newCutter() {
    return new SegmentCutter(() -> firstDay.plusNanos(nowNanos), window::add);
  }

  private Reply entry(boolean steered) {
    return Hls.entry(window.listed(nowNanos), steered, "");
  }

  private HlsRules join() {
    HlsRules rules =
        new HlsRules(
            uri -> !Hls.file(window, uri, nowNanos).equals(Reply.NOT_FOUND),
            (double) frameTicks / Piece.TICKS_A_SECOND + 1e-3);
    players.add(new Player(text(entry(false)).lines().toList().get(2), rules));
    fetch();
    return rules;
  }

  private void play(double seconds) {
    for (long i = Math.round(seconds * Piece.TICKS_A_SECOND / (double) frameTicks); i > 0; i--) {
      Piece.Kind kind = isKey.test(frames++) ? Piece.Kind.KEY_FRAME : Piece.Kind.FRAME;
      cutter.add(new Piece(kind, ticks & Piece.TICKS_MASK, List.of(), frameBytes), nowNanos);
      fetch();
      ticks += frameTicks;
      nowNanos += Segment.toNanos(frameTicks);
    }
  }

  private void pause(int seconds) {
    players.forEach(player -> player.rules().excuseOutage());
    nowNanos += seconds * 1_000_000_000L;
  }

  private void fetch() {
    for (Player player : players) {
      if (Hls.file(window, player.playlist(), nowNanos) instanceof Reply.Document playlist) {
        player.rules().check(text(playlist), nowNanos);
      }
    }
  }

  private static String text(Reply reply) {
    return new String(((Reply.Document) reply).body().get(0), UTF_8);
  }
}
