package io.mendcast.benchmarks.drills;

import io.mendcast.benchmarks.lab.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** An earlier release, which is built from the checkout's history. */
public record Release(String version, String commit) {
  /** The only one that cannot read a compact stream. */
  public static final Release FIRST = new Release("0.1.0", "df1b2be");

  static final List<Release> ALL = List.of(FIRST, new Release("0.2.0", "557dbe2"));

  /** Returns its launcher, and builds it first unless an earlier run has. */
  public Path builtLauncher(Path checkout) throws IOException {
    Path releases = Files.createDirectories(checkout.resolve("benchmarks/target/releases"));
    Path sources = releases.resolve(commit);
    if (!Files.exists(sources)) {
      // Unpacked under another name, so that an interrupted run leaves no half of a release.
      Path partial = Files.createTempDirectory(releases, "partial");
      Path archive = partial.resolve("sources.tar").toAbsolutePath();
      Shell.run(
          List.of("git", "-C", checkout.toString(), "archive", "--output=" + archive, commit),
          "this needs git, and a clone whose history has commit " + commit);
      Shell.run(List.of("tar", "-xf", archive.toString(), "-C", partial.toString()), "install tar");
      Files.delete(archive);
      Files.move(partial, sources);
    }
    return Shell.builtLauncher(sources);
  }
}
