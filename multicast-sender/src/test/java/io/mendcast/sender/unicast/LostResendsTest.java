package io.mendcast.sender.unicast;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class LostResendsTest {
  private final LostResends resends = new LostResends();

  @Test
  void aResendCountsOnceAndAFirstRequestNotAtAll() {
    LongStream.range(0, 40).forEach(position -> resends.handleResend(position, 10));
    LongStream.range(25, 100).forEach(position -> resends.handleRequest(position, 10));
    LongStream.range(25, 100).forEach(position -> resends.handleRequest(position, 10));

    assertThat(resends.isEvident()).isFalse();
  }

  @Test
  void aRequestThatCrossesTheResendShowsNoLoss() {
    LongStream.range(0, 40).forEach(position -> resends.handleResend(position, 10));
    LongStream.range(0, 40).forEach(position -> resends.handleRequest(position, 9));

    assertThat(resends.isEvident()).isFalse();
  }

  @Test
  void onceMostAreLostTheyPauseAndAreThenTriedAgain() {
    LongStream.range(0, 40).forEach(position -> resends.handleResend(position, 10));
    LongStream.range(10, 40).forEach(position -> resends.handleRequest(position, 10));
    assertThat(resends.isEvident()).isTrue();

    LongStream.range(0, 50).forEach(review -> resends.review());
    assertThat(resends.isEvident()).isFalse();
  }
}
