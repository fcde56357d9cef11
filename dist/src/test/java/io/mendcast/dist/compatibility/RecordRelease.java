package io.mendcast.dist.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Records the fixtures of a release. It runs only when it is named.
 *
 * <ol>
 *   <li>Copy the last release's {@code stored} folder to {@code
 *       dist/src/test/releases/VERSION/stored}.
 *   <li>Give the new settings a value there, in {@code channels.toml} and {@code variables*.txt}.
 *   <li>Run {@code mvn verify -pl dist -am -Dtest=RecordRelease -Drelease=VERSION}, and commit the
 *       folder.
 * </ol>
 *
 * <p>It records the checkout's jar, unless {@code -Drelease.jar=FILE} names another. That must be
 * the packaged jar: the one that the checkout's launcher builds lacks the Java API.
 */
@Slow
class RecordRelease {
  @Test
  void record(@TempDir Path scratch) throws Exception {
    assertThat(System.getProperty("release")).as("-Drelease=VERSION").isNotBlank();
    Release release = Release.named(System.getProperty("release"));
    Path jar = Path.of(System.getProperty("release.jar", Release.builtJar().toString()));

    try (Program program = new Program(jar, release, Files.createTempDirectory(scratch, "key"))) {
      KeyFileFacts.store(program, release.stored());
      PreparedFacts.store(program, release.stored());
    }
    for (Topic topic : Topic.values()) {
      Path folder = Files.createTempDirectory(scratch, topic.toString());
      Facts facts = topic.observe(jar, release, folder);
      assertThat(facts.names()).as("the facts of %s", topic).isNotEmpty();
      facts.write(release.facts(topic));
    }

    assertThat(
            SettingFacts.withoutAValue(
                Facts.read(release.facts(Topic.FLAGS)), Facts.read(release.facts(Topic.SETTINGS))))
        .as("settings to add to the files in %s", release.stored())
        .isEmpty();
  }
}
