package io.mendcast.protocol.paths;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Hello;
import org.junit.jupiter.api.Test;

class PathAudienceTest {
  @Test
  void aCheckThatFollowsAGoodbyeLeavesNoPathDead() {
    PathAudience audience = new PathAudience(2);
    Hello check = Hello.byPath(7, 0x81, new Hello.PathNews(true, 0, /* anotherIsDead= */ true));
    audience.handle(check, 1, 0);
    assertThat(audience.health(0).get(0).state()).isEqualTo(PathHealth.State.DEAD);

    audience.handle(Hello.goodbye(7, false), 1, 1);
    audience.handle(check, 1, 2);

    assertThat(audience.health(3))
        .extracting(PathHealth::state)
        .containsOnly(PathHealth.State.UNKNOWN);
  }
}
