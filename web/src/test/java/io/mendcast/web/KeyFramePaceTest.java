package io.mendcast.web;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Receivers ask an encoder that makes a key frame 120 ms later, at least 520 ms after the last. */
class KeyFramePaceTest {
  private static final long FRAME_NANOS = 40_000_000;
  private static final int MINUTE = 1500;

  /** The frames that the encoder has made key frames of, or is about to. */
  private final NavigableSet<Integer> keys = new TreeSet<>(List.of(0));

  private final class Viewer {
    final KeyFramePace pace = new KeyFramePace();
    final List<Segment> segments = new ArrayList<>();
    final SegmentCutter cutter =
        new SegmentCutter(() -> Instant.EPOCH, (segment, nowNanos) -> segments.add(segment));
    final int latencyFrames;
    final int playerFrom;
    final int playerTo;

    Viewer(int latencyFrames, int playerFrom, int playerTo) {
      this.latencyFrames = latencyFrames;
      this.playerFrom = playerFrom;
      this.playerTo = playerTo;
    }

    void step(int frame) {
      long nowNanos = frame * FRAME_NANOS;
      int played = frame - latencyFrames;
      Piece.Kind kind = keys.contains(played) ? Piece.Kind.KEY_FRAME : Piece.Kind.FRAME;
      if (played >= 0
          && cutter.add(new Piece(kind, 3600L * played, List.of(), new byte[1]), nowNanos)) {
        pace.handleSegment(nowNanos);
      }
      boolean hasPlayer = frame >= playerFrom && frame < playerTo;
      if (pace.poll(hasPlayer, latencyFrames * FRAME_NANOS, nowNanos)
          && keys.last() < Math.max(played + 1, frame - 47)) {
        keys.add(Math.max(frame + 3, keys.last() + 13));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 8, 25, 46, 47, 48, 50, 75, 250})
  void allSegmentsBeginWithKeyFramesThatReceiversShare(int latencyFrames) {
    List<Viewer> viewers = new ArrayList<>();
    for (int from : new int[] {300, 611, 837}) {
      viewers.add(new Viewer(latencyFrames, from, Integer.MAX_VALUE));
    }
    run(viewers, 3 * MINUTE);

    for (Viewer viewer : viewers) {
      assertThat(viewer.segments.subList(15, viewer.segments.size()))
          .allMatch(Segment::startsAtKey);
    }
    assertThat(keys.subSet(2 * MINUTE, 3 * MINUTE)).hasSizeBetween(26, 31);
  }

  @Test
  void keyFramesForOtherCausesLeaveNoSegmentWithoutOne() {
    Viewer viewer = new Viewer(8, 0, Integer.MAX_VALUE);
    for (int frame = 0; frame < 3 * MINUTE; frame++) {
      if (frame % 173 == 0 && keys.last() < frame - 12) {
        keys.add(frame);
      }
      viewer.step(frame);
    }
    assertThat(viewer.segments).hasSizeBetween(85, 110).allMatch(Segment::startsAtKey);
  }

  @Test
  void noneIsAskedForWithoutAPlayer() {
    run(List.of(new Viewer(8, MINUTE, 2 * MINUTE)), 3 * MINUTE);
    assertThat(keys.tailSet(1)).isNotEmpty().allMatch(key -> key > MINUTE && key < 2 * MINUTE + 4);
  }

  private static void run(List<Viewer> viewers, int frames) {
    for (int frame = 0; frame < frames; frame++) {
      for (Viewer viewer : viewers) {
        viewer.step(frame);
      }
    }
  }
}
