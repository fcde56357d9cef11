package io.mendcast.web;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.codec.ts.Content;
import io.mendcast.codec.ts.Program;
import java.util.List;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;

class TracksTest {
  private static final Program.Stream DESCRIPTION = new Program.Stream(1, "aac", Content.AUDIO);
  private static final Program.Stream MAIN = new Program.Stream(2, "aac", Content.AUDIO);

  @Test
  void aDescriptionIsPlayedOnlyWhileTheMainSoundIsMute() {
    assertThat(choose(pid -> true).audio()).isEqualTo(MAIN);
    assertThat(choose(pid -> pid != MAIN.pid()).audio()).isEqualTo(DESCRIPTION);
  }

  private static Tracks choose(IntPredicate isHeard) {
    List<Program> programs = List.of(new Program(1, 100, List.of(DESCRIPTION, MAIN)));
    return Tracks.choose(programs, (of, sound) -> sound.equals(DESCRIPTION), isHeard, pid -> false);
  }
}
