package io.mendcast.codec.h264;

import static io.mendcast.codec.Samples.weights;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.H264Writer;
import org.junit.jupiter.api.Test;

class H264ParserTest {
  private final H264Writer video = new H264Writer();

  @Test
  void aFrameDependsOnItsListsNotOnAllThatIsHeld() {
    video.idr().p(1).p(1).p(2).b(false, 4);
    assertThat(references(3)).containsExactly(2, 1);
    assertThat(references(4)).containsExactly(2, 3);
  }

  @Test
  void theSlidingWindowForgetsTheOldestFrameAcrossAWrapOfFrameNum() {
    video.idr();
    for (int i = 0; i < 17; i++) {
      video.p(8);
    }
    assertThat(references(17)).containsExactly(16, 15, 14);
  }

  @Test
  void aReferenceFrameThatNothingUsesHasWeightOne() {
    assertThat(weights(video.idr().p(1).pNaming(0, 1).index())).isEqualTo("I3 P1 P1");
  }

  @Test
  void markingRemovesAFrame() {
    video.idr().p(1).p(1, 1, 0).p(3);
    assertThat(references(3)).containsExactly(2, 0);
  }

  @Test
  void aLongTermFrameOutlastsTheWindowAndNeedsTheFrameThatMarkedIt() {
    video.idr().p(1, 4, 1, 3, 0, 0).p(1).p(1).p(1).pNaming(2, 0);
    assertThat(references(5)).containsExactly(0);
    assertThat(weights(video.index())).isEqualTo("I6 P5 P3 P2 P1 P1");
  }

  @Test
  void bFramesNeedTheHeadersOfAllFramesThatTheirListsAreSortedAmong() {
    video.idr().p(1).b(true, 4).pNaming(0, 1).b(false, 4);
    assertThat(references(4)).containsExactly(1, 3);
    assertThat(weights(video.index())).isEqualTo("I5 P4 B2 P2 B1");
  }

  @Test
  void afterAGapEverythingHeldCounts() {
    video.idr().p(1).skip().p(1);
    assertThat(references(2)).containsExactlyInAnyOrder(0, 1);
  }

  @Test
  void aRecoveryPointEndsDependenciesExceptForLeadingFrames() {
    video.idr().p(1).recoveryPoint(0).intra().b(true, 4).p(3);
    assertThat(video.index().frames().get(2).isKey()).isTrue();
    assertThat(references(3)).containsExactly(1, 2);
    assertThat(references(4)).containsExactly(2);
  }

  @Test
  void anIFrameAloneEndsNothing() {
    video.idr().p(1).intra().p(2);
    assertThat(video.index().frames().get(2).isKey()).isFalse();
    assertThat(references(3)).containsExactly(2, 1);
  }

  @Test
  void intraRefreshWashesDamageOutWhereTheRecoveryPointSays() {
    video.idr().p(1).recoveryPoint(2).p(1).p(1).p(1).p(1);
    assertThat(references(2)).isEmpty();
    assertThat(weights(video.index())).isEqualTo("I6 P3 P4 P3 P2 P1");
  }

  @Test
  void parameterSetsSentOnceWeighOnTheirFrameButAreNoReference() {
    video.idr().p(1).bareIdr().p(1);
    assertThat(references(2)).isEmpty();
    assertThat(weights(video.index())).isEqualTo("I4 P1 I2 P1");
  }

  @Test
  void framesBeforeTheFirstParameterSetsAreChainedUntilAKeyFrame() {
    assertThat(weights(video.p(1).b(false, 4).p(1).idr().p(1).index())).isEqualTo("P3 B1 P1 I2 P1");
  }

  private long[] references(int frame) {
    return video.index().frames().get(frame).references();
  }
}
