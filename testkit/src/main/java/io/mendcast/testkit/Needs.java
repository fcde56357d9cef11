package io.mendcast.testkit;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Assumptions;

/** Things that a test may need beyond a JDK. Without one it skips visibly; in CI it fails. */
public final class Needs {
  private Needs() {}

  /** Returns the root of the checkout. */
  public static Path checkout() {
    return Path.of(System.getProperty("mendcast.root", "..")).toAbsolutePath().normalize();
  }

  /** Returns a file or folder of the real test streams, which lie beside the checkout. */
  public static Path media(String name) {
    Path path = mediaFolder().resolve(name);
    require(Files.exists(path), "the test stream " + path);
    return path;
  }

  /** Tells whether the real test streams are there, for a test that can do without them. */
  public static boolean hasMedia() {
    return Files.exists(mediaFolder());
  }

  /** Requires an executable on the PATH. */
  public static void program(String name) {
    String path = System.getenv().getOrDefault("PATH", "");
    require(
        Arrays.stream(path.split(File.pathSeparator, -1))
            .anyMatch(folder -> Files.isExecutable(Path.of(folder, name))),
        name + " on the PATH");
  }

  /** Requires the right to make network namespaces. */
  public static void root() {
    require("root".equals(System.getProperty("user.name")), "root");
  }

  private static Path mediaFolder() {
    return checkout().resolveSibling("shared").resolve("media");
  }

  private static void require(boolean present, String what) {
    if (!present && Boolean.parseBoolean(System.getenv("CI"))) {
      throw new AssertionError("CI must provide " + what);
    }
    Assumptions.assumeTrue(present, "needs " + what);
  }
}
