package io.mendcast.input.capture;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class FeedWatchTest {
  @Test
  void paddingIsAProblemUntilPicturesAreBack() {
    assertThat(secondsWithProblem(at -> at, at -> at < 8 ? Math.min(at, 2) : at))
        .containsExactly(5, 6, 7);
  }

  @Test
  void anInputThatSendsNothingIsLeftToBeCalledSilent() {
    assertThat(secondsWithProblem(at -> Math.min(at, 2), at -> Math.min(at, 2))).isEmpty();
  }

  @Test
  void anInputThatBeginsOrComesBackHasTimeForItsFirstPicture() {
    assertThat(secondsWithProblem(at -> Math.max(0, at - 5), at -> Math.max(0, at - 7))).isEmpty();
    assertThat(secondsWithProblem(at -> Math.max(1, at - 5), at -> Math.max(1, at - 7))).isEmpty();
  }

  private static long[] secondsWithProblem(LongUnaryOperator fed, LongUnaryOperator pictures) {
    FeedWatch watch = new FeedWatch();
    return LongStream.range(0, 10)
        .filter(
            at ->
                watch
                    .problem(fed.applyAsLong(at), pictures.applyAsLong(at), at * 1_000_000_000)
                    .isPresent())
        .toArray();
  }
}
