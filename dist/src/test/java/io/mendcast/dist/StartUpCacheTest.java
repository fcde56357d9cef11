package io.mendcast.dist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How jvm.sh hands a start-up cache to the JVM. */
@Slow
@Timeout(120)
class StartUpCacheTest {
  private static final Path SOURCES = Needs.checkout().resolve("dist/src");

  @TempDir Path folder;

  @BeforeEach
  void needsAShell() {
    Needs.program("sh");
  }

  @Test
  void aCacheWithAHoleIsPassedOver() throws Exception {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    Files.writeString(folder.resolve("list"), "java/lang/Object\n");
    run(java, "-Xshare:dump", "-XX:SharedClassListFile=list", "-XX:SharedArchiveFile=whole.jsa");
    byte[] cache = Files.readAllBytes(folder.resolve("whole.jsa"));
    Arrays.fill(cache, cache.length / 10, cache.length / 2, (byte) 0);
    Files.write(folder.resolve("cache.jsa"), cache);

    assertThat(launch(java, Needs.checkout().resolve("cli/target/mendcast.jar")))
        .startsWith("mendcast ");
  }

  @ParameterizedTest
  @CsvSource({
    "17.0.2,/opt/mendcast-0.3.0,true",
    "17.0.2,/opt/my apps,false",
    "21,/opt/apps[2],false",
    "25.0.3,/opt/my apps,true"
  })
  void theWarmUpIsShortenedOnlyIfTheCacheCanHoldOurClasses(
      String version, String home, boolean shortened) throws Exception {
    Path java = Files.createDirectories(folder.resolve("bin")).resolve("java");
    Files.writeString(java, "#!/bin/sh\necho \"$@\"\n").toFile().setExecutable(true);
    Files.writeString(folder.resolve("release"), "JAVA_VERSION=\"" + version + "\"\n");
    Files.writeString(folder.resolve("cache.jsa"), "classes");

    String options = launch(java, Path.of(home, "mendcast.jar"));
    assertThat(options).contains("SharedArchiveFile=cache.jsa");
    assertThat(options.contains("-Dmendcast.cached=true")).isEqualTo(shortened);
  }

  private String launch(Path java, Path jar) throws Exception {
    String script =
        """
        set -eu
        java=$1 jar=$2 options=$0/jvm.options
        . "$0/jvm.sh"
        classes=cache.jsa
        launch --version
        """;
    return run("sh", "-c", script, SOURCES, java, jar);
  }

  private String run(Object... words) throws Exception {
    Process process =
        new ProcessBuilder(Stream.of(words).map(Object::toString).toList())
            .directory(folder.toFile())
            .redirectErrorStream(true)
            .start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
