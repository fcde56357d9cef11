package io.mendcast.dist.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * All that was recorded of each release must hold for the built jar. When this fails, mend the
 * product: the fixtures of a release do not change. A default may improve where all that the user
 * stated is still obeyed, and is then listed in {@link #CHANGED_DEFAULTS}.
 */
@Slow
class CompatibilityTest {
  private record ChangedDefault(String factPattern, String was, String now) {}

  private static final List<ChangedDefault> CHANGED_DEFAULTS =
      List.of(
          // Top-ups are on unless a budget is stated.
          new ChangedDefault("default: send\\.unicast-budget", "\"0%\"", "\"auto\""),
          new ChangedDefault("(send|simulate) --unicast-budget by default", "0%", "auto"),
          // So to state the default repair budget now turns them off.
          new ChangedDefault(
              Pattern.quote(ResultFacts.CLIP + " with and without " + ResultFacts.CLIP_DEFAULTS),
              "the same",
              "different"),
          // An encoded stream's latency follows the path. These channels encode, and state none.
          new ChangedDefault(
              "channels\\.toml: channel 1[1-8] send\\.latency|.*latency from default with encode",
              "\"300ms\"",
              "\"auto\""));

  /** What the built jar does. For most topics, that is the same whichever release asks. */
  private static final Map<Topic, Facts> OBSERVED = new EnumMap<>(Topic.class);

  /** A topic that is newer than a release has no facts of it. */
  static Stream<Arguments> promises() throws IOException {
    return Release.all().stream()
        .flatMap(
            release ->
                Stream.of(Topic.values())
                    .filter(topic -> Files.exists(release.facts(topic)))
                    .map(topic -> Arguments.of(release, topic)));
  }

  @ParameterizedTest(name = "{0}: {1}")
  @MethodSource("promises")
  void theBuiltJarKeepsWhatAReleasePromised(Release release, Topic topic, @TempDir Path folder)
      throws Exception {
    Facts promised = Facts.read(release.facts(topic));
    CHANGED_DEFAULTS.forEach(
        each -> promised.amend(Pattern.compile(each.factPattern), each.was, each.now));
    if (topic.isAboutStoredFiles() || !OBSERVED.containsKey(topic)) {
      OBSERVED.put(topic, topic.observe(Release.builtJar(), release, folder));
    }
    List<String> broken = promised.brokenBy(OBSERVED.get(topic));

    assertThat(promised.names()).isNotEmpty();
    assertThat(broken)
        .withFailMessage("The build breaks %s (%s):%n%s", release, topic, String.join("\n", broken))
        .isEmpty();
  }

  @Test
  void theSimulatorsDefaultsDifferOnlyInTheirTopUps(@TempDir Path folder) throws Exception {
    try (Program program = new Program(Release.builtJar(), Release.named("0.2.0"), folder)) {
      Run withoutTopUps = program.start(ResultFacts.CLIP + " --unicast-budget 0%");
      Run spelledOut = program.start(ResultFacts.CLIP + " " + ResultFacts.CLIP_DEFAULTS);

      assertThat(withoutTopUps.json()).isEqualTo(spelledOut.json());
    }
  }
}
