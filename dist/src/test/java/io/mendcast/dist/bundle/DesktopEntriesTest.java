package io.mendcast.dist.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class DesktopEntriesTest {
  private static final List<String> COMMANDS = List.of("watch", "share");

  @TempDir Path folder;

  @Test
  void theDebHasValidEntriesAndTheirIcon() throws Exception {
    List.of("dpkg-deb", "desktop-file-validate").forEach(Needs::program);
    Path deb = Downloads.file("").resolveSibling("mendcast_" + Downloads.VERSION + "_all.deb");
    Job.start(folder, "dpkg-deb", "--extract", deb, "root").succeed();

    assertThat(folder.resolve("root/usr/share/icons/hicolor/scalable/apps/mendcast.svg")).exists();
    for (String command : COMMANDS) {
      Path entry = folder.resolve("root/usr/share/applications/mendcast-" + command + ".desktop");
      assertThat(Job.start(folder, "desktop-file-validate", entry).succeed()).isEmpty();
      assertThat(entry).content().contains("\nExec=mendcast " + command + " --desktop\n");
    }
  }

  @Test
  void aDesktopStartsTheEntriesOfAFolderWithAnAwkwardName() throws Exception {
    List.of("gio", "desktop-file-validate").forEach(Needs::program);
    Path home = Downloads.untar(folder, ".tar.gz", "a \"b\" $c 100% \\ `d`");
    Files.writeString(home.resolve("bin/mendcast"), "echo \"$@\"");
    List<?> addToMenu = List.of("env", "XDG_DATA_HOME=" + folder, home.resolve("add-to-menu"));
    Job.start(folder, addToMenu).succeed();

    for (String command : COMMANDS) {
      Path entry = folder.resolve("applications/mendcast-" + command + ".desktop");
      assertThat(Job.start(folder, "desktop-file-validate", entry).succeed()).isEmpty();
      // cat ends only when the program that gio started has.
      assertThat(Job.start(folder, "sh", "-c", "gio launch \"$0\" | cat", entry).succeed())
          .isEqualTo(command + " --desktop\n");
    }
    Job.start(folder, addToMenu, "--remove").succeed();
    assertThat(folder.resolve("applications")).isEmptyDirectory();
  }
}
