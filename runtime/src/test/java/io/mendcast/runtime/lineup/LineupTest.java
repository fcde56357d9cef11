package io.mendcast.runtime.lineup;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.runtime.diagnosis.Journal;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.SystemClock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** The test takes the steps itself, at times of its own. */
class LineupTest {
  private static final long SECOND = 1_000_000_000L;

  private final long zeroNanos = SystemClock.nowNanos();
  private final Fake steady = new Fake(Plan.Retry.WHILE_OTHERS_RUN);
  private final Fake shaky = new Fake(Plan.Retry.WHILE_OTHERS_RUN);
  private Lineup lineup;

  /** A plan whose members end when the test says so. */
  private static final class Fake implements Plan, Member {
    final Retry retry;
    CompletableFuture<Optional<Throwable>> ended;
    int starts;
    boolean stopped;

    Fake(Retry retry) {
      this.retry = retry;
    }

    void fail() {
      ended.complete(Optional.of(Failure.atRunTime("it broke")));
    }

    void end() {
      ended.complete(Optional.empty());
    }

    @Override
    public String name() {
      return "fake";
    }

    @Override
    public Member make() {
      ended = new CompletableFuture<>();
      return this;
    }

    @Override
    public Retry retry() {
      return retry;
    }

    @Override
    public void start() {
      starts++;
    }

    @Override
    public void stop() {
      stopped = true;
    }

    @Override
    public CompletableFuture<Optional<Throwable>> ended() {
      return ended;
    }

    @Override
    public List<ListedChannel> listed() {
      return List.of();
    }
  }

  @Test
  void thePauseDoublesUpToHalfAMinuteAndIsShortAgainAfterASteadyRun() {
    start(steady, shaky);
    List<Integer> tries = new ArrayList<>();
    for (int second = 0; second < 100; second++) {
      int before = shaky.starts;
      stepAt(second);
      if (shaky.starts > before) {
        tries.add(second);
      }
      shaky.fail();
      stepAt(second);
    }
    assertThat(tries).containsExactly(1, 3, 7, 15, 31, 61, 91);

    stepAt(121);
    shaky.fail();
    stepAt(200);
    stepAt(201);
    assertThat(shaky.ended).isNotDone();
    assertThat(steady.starts).isOne();
  }

  @Test
  void theRunEndsWithItsFailuresWhenNoChannelRuns() throws InterruptedException {
    start(steady, shaky);
    shaky.fail();
    assertThat(stepAt(0)).isTrue();

    steady.end();

    assertThat(lineup.run()).singleElement().asString().contains("it broke");
  }

  @Test
  void aPlanCanAskForEveryTryOrForNone() {
    Fake always = new Fake(Plan.Retry.ALWAYS);
    Fake never = new Fake(Plan.Retry.NEVER);
    start(always, never);
    always.fail();
    never.fail();

    assertThat(stepAt(0)).isTrue();
    stepAt(1);

    assertThat(always.starts).isEqualTo(2);
    assertThat(never.starts).isOne();
  }

  @Test
  void aNewChannelStartsOnlyWhenTheOneThatGoesHasFreedWhatItHeld() {
    Fake newer = new Fake(Plan.Retry.ALWAYS);
    start(shaky, steady);

    lineup.change(List.of(steady, newer));
    stepAt(1);
    assertThat(shaky.stopped).isTrue();
    assertThat(newer.starts).isZero();
    shaky.end();
    stepAt(2);

    assertThat(newer.starts).isOne();
    assertThat(steady.stopped).isFalse();
    assertThat(steady.starts).isOne();
  }

  @Test
  void aStopWaitsForThoseThatGoAndStartsNoMore() {
    Fake newer = new Fake(Plan.Retry.ALWAYS);
    start(steady);
    lineup.change(List.of(newer));

    lineup.stop();
    assertThat(stepAt(1)).isTrue();
    steady.end();

    assertThat(stepAt(2)).isFalse();
    assertThat(newer.starts).isZero();
  }

  private void start(Fake... plans) {
    lineup = new Lineup(List.of(plans), new Journal());
    stepAt(0);
  }

  private boolean stepAt(int second) {
    return lineup.step(zeroNanos + second * SECOND);
  }
}
