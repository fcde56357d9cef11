package io.mendcast.dist.bundle;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The files in dist/target. */
final class Downloads {
  static final String VERSION = System.getProperty("mendcast.version");
  static final String TOP_FOLDER = "mendcast-" + VERSION;
  static final Path SCRIPT = Needs.checkout().resolve("dist/bundle");

  private Downloads() {}

  static Path file(String ending) {
    return SCRIPT.resolveSibling("target").resolve(TOP_FOLDER + ending);
  }

  /** Returns what dist/fetch-jdks has fetched. Without it a test skips, or in CI fails. */
  static Path fetched(String name) {
    Path path = SCRIPT.resolveSibling("target/jdks").resolve(name);
    boolean inCi = Boolean.parseBoolean(System.getenv("CI"));
    assumeTrue(inCi || Files.exists(path), "needs " + path + ", which dist/fetch-jdks makes");
    assertThat(path).exists();
    return path;
  }

  /** Makes a target's downloads afresh, and checks their size. */
  static void make(Path folder, String target, String... extensions)
      throws IOException, InterruptedException {
    for (String extension : extensions) {
      Files.deleteIfExists(file("-" + target + extension));
    }
    Job.start(folder, SCRIPT, fetched(target)).succeed();
    for (String extension : extensions) {
      assertThat(Files.size(file("-" + target + extension))).isLessThan(50_000_000);
    }
  }

  /** Unpacks a tar.gz, and gives its folder a name. */
  static Path untar(Path folder, String ending, String name)
      throws IOException, InterruptedException {
    Job.start(folder, "tar", "-xzf", file(ending)).succeed();
    return Files.move(folder.resolve(TOP_FOLDER), folder.resolve(name));
  }

  /** Returns the words that run the built jar on the tests' own Java. */
  static List<?> plainJar() {
    Path java = Path.of(System.getProperty("java.home"), "bin", "java");
    String options = "@" + SCRIPT.resolveSibling("src/jvm.options");
    return List.of(java, options, "-jar", Needs.checkout().resolve("cli/target/mendcast.jar"));
  }
}
