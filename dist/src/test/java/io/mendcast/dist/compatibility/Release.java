package io.mendcast.dist.compatibility;

import io.mendcast.testkit.Needs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The fixtures of one release: a file of facts for each topic, and the files that users stored. */
record Release(Path folder) {
  private static final Path ALL = Needs.checkout().resolve("dist/src/test/releases");

  static Release named(String version) {
    return new Release(ALL.resolve(version));
  }

  static List<Release> all() throws IOException {
    try (Stream<Path> folders = Files.list(ALL)) {
      return folders.filter(Files::isDirectory).sorted().map(Release::new).toList();
    }
  }

  /** Returns the jar that the build has made of the checkout. */
  static Path builtJar() {
    return Needs.checkout().resolve("cli/target/mendcast.jar");
  }

  Path stored() {
    return folder.resolve("stored");
  }

  Path facts(Topic topic) {
    return folder.resolve(topic + ".txt");
  }

  @Override
  public String toString() {
    return folder.getFileName().toString();
  }
}
