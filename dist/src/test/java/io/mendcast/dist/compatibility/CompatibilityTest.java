package io.mendcast.dist.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * All that was recorded of each release must hold for the built jar. When this fails, mend the
 * product: the fixtures of a release do not change.
 */
@Slow
class CompatibilityTest {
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
    if (topic.isAboutStoredFiles() || !OBSERVED.containsKey(topic)) {
      OBSERVED.put(topic, topic.observe(Release.builtJar(), release, folder));
    }
    List<String> broken = promised.brokenBy(OBSERVED.get(topic));

    assertThat(promised.names()).isNotEmpty();
    assertThat(broken)
        .withFailMessage("The build breaks %s (%s):%n%s", release, topic, String.join("\n", broken))
        .isEmpty();
  }
}
