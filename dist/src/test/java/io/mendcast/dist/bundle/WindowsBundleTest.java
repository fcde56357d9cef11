package io.mendcast.dist.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.base.Ascii;
import io.mendcast.dist.bundle.LossyLink.Mendcast;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Uses the zip and the installer under Wine. */
@Slow
class WindowsBundleTest {
  /** No code page but UTF-8 has all these letters. */
  private static final String AWKWARD = "Zoë Łódź 教室";

  private static final String UNINSTALL_KEY =
      "HKLM\\Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall\\Mendcast";
  private static final String ENVIRONMENT_KEY =
      "HKLM\\System\\CurrentControlSet\\Control\\Session Manager\\Environment";

  @TempDir static Path folder;
  private static LossyLink link;
  private static Wine wine;
  private static Path home;
  private static Mendcast windows;
  private static Mendcast linux;

  @BeforeAll
  static void makeAndUnzip() throws Exception {
    List.of("x86_64-w64-mingw32-gcc", "makensis", "zip", "unzip").forEach(Needs::program);
    Downloads.fetched("windows-x64");
    link = new LossyLink(folder);
    wine = new Wine(link.left, folder);
    Downloads.make(folder, "windows-x64", ".zip", ".exe");
    wine.awaitReady();
    Path parent = wine.driveC(AWKWARD);
    Job.start(folder, "unzip", "-q", Downloads.file("-windows-x64.zip"), "-d", parent).succeed();
    home = parent.resolve(Downloads.TOP_FOLDER);
    windows = new Mendcast(link.left, wine.command(home.resolve("bin/mendcast.exe")));
    linux = new Mendcast(link.right, Downloads.plainJar());
    linux.start("keygen", "group.key").succeed();
  }

  @AfterAll
  static void stop() throws Exception {
    if (wine != null) {
      wine.stop();
    }
    if (link != null) {
      link.close();
    }
  }

  @Test
  void runsTheDemo() throws Exception {
    // Each of the 32 receivers' datagrams passes through Wine's server, so the clip is a small one.
    Files.copy(
        Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/h264.ts"),
        folder.resolve("small.ts"));
    assertThat(windows.start("demo", "small.ts", "--latency", "3s").succeed())
        .containsPattern("no repair +0% +[1-9]\\d+\\.\\d%")
        .containsPattern("Mendcast +25% +[1-9]\\d+\\.\\d%");
  }

  @Test
  void findsAStreamFromLinuxByNameAndReceivesItWhole() throws Exception {
    link.assertDelivers(linux, windows, "--name", "To " + AWKWARD, "--key-file", "group.key");
  }

  @Test
  void isFoundByNameFromLinuxAndDeliversWhole() throws Exception {
    link.assertDelivers(windows, linux, "--name", "From " + AWKWARD, "--key-file", "group.key");
  }

  @Test
  void passesArgumentsAsTheyAreAndReturnsTheExitCode() throws Exception {
    String argument = AWKWARD + " \"a\" & %PATH% ^\\";
    Job job = windows.start(argument);
    assertThat(job.exitCode()).isEqualTo(2);
    assertThat(job.errors()).contains("'" + argument + "'");
  }

  @Test
  void endsInOrderOnCtrlCAndStartsFromACacheTheNextTime() throws Exception {
    Job proxy =
        windows.start(
            "proxy",
            "--listen",
            ":5002",
            "--upstream",
            "10.77.0.2:5001",
            "--stats-json",
            "totals.json");
    proxy.awaitReady();
    Path cache = wine.localAppData().resolve("Mendcast/cache");
    proxy.await("a cache", () -> names(cache).stream().anyMatch(n -> n.matches("proxy.*jsa")));
    // Wine turns this signal into Ctrl-C.
    Job.start(folder, "sh", "-c", "kill -INT " + proxy.process().pid()).succeed();
    proxy.succeed();
    assertThat(folder.resolve("totals.json")).isNotEmptyFile();

    List<?> listing = List.of(wine.environment(), "JAVA_OPTS=-Xlog:class+load", "wine");
    assertThat(link.left.run(listing, home.resolve("bin/mendcast.exe"), "proxy", "--help"))
        .as("where classes came from; the runtime has no cache of its own")
        .contains("java.lang.Object source: shared objects file");
  }

  @Test
  void aDoubleClickLeavesWatchServingItsPageWithNoConsole() throws Exception {
    wine.start(home.resolve("Mendcast Watch.exe"), "--no-browser").succeed();
    Path page = wine.localAppData().resolve("Mendcast/watch.page");
    wine.await("a page", () -> Files.exists(page));
    // A second start finds the first, which only a page that answers brings about.
    assertThat(windows.start("watch", "--desktop", "--no-browser").succeed())
        .startsWith("http://127.0.0.1:");
    // Only a process with no standard error keeps this log.
    assertThat(page.resolveSibling("mendcast.log")).content().contains("ready: ");
  }

  @Test
  void theZipHasEveryLibraryThatWindowsLacks() throws Exception {
    String script = "find \"$0\" -regex '.*[.]\\(dll\\|exe\\)' -exec %s -p {} +";
    String headers =
        Job.start(folder, "sh", "-c", script.formatted("x86_64-w64-mingw32-objdump"), home)
            .succeed();
    // Wine has Microsoft's C++ runtime built in, so running there would not show its lack.
    assertThat(
            Pattern.compile("(?i)DLL Name: ((vcruntime|msvcp|lib).*)")
                .matcher(headers)
                .results()
                .map(match -> Ascii.toLowerCase(match.group(1))))
        .contains("vcruntime140.dll")
        .isSubsetOf(names(home.resolve("runtime/bin")));
  }

  @Test
  void theInstallerInstallsAndItsUninstallerLeavesOnlyTheUsersFiles() throws Exception {
    Path installed = wine.driveC("Program Files/Mendcast");
    Path menu = wine.driveC("ProgramData/Microsoft/Windows/Start Menu/Programs");
    String pathBefore = wine.start("reg", "query", ENVIRONMENT_KEY, "/v", "Path").succeed();

    wine.start(Downloads.file("-windows-x64.exe"), "/S").succeed();
    Files.writeString(installed.resolve("lib/mine.key"), "the user's");
    // The second time is an upgrade.
    // Wine's netsh only prints its arguments.
    Job upgrade =
        link.left.start(
            wine.environment(),
            "WINEDEBUG=-all,fixme+netsh",
            "wine",
            Downloads.file("-windows-x64.exe"),
            "/S");
    upgrade.succeed();
    assertThat(upgrade.errors())
        .containsPattern("(?s)delete.*add.*allow.*mendcast.exe.*protocol=udp.*protocol=tcp");
    assertThat(names(menu)).contains("Mendcast Watch.lnk", "Mendcast Share.lnk");
    assertThat(wine.start("reg", "query", UNINSTALL_KEY).succeed()).contains(Downloads.VERSION);
    assertThat(wine.start("reg", "query", ENVIRONMENT_KEY, "/v", "Path").succeed())
        .containsOnlyOnce(";C:\\Program Files\\Mendcast\\bin");
    assertThat(wine.start("cmd", "/c", "mendcast", "--version").succeed())
        .startsWith("mendcast " + Downloads.VERSION);

    // The uninstaller hands over to a copy of itself, so that it can be deleted.
    wine.start(installed.resolve("uninstall.exe"), "/S").succeed();
    wine.await("the uninstaller's end", () -> names(installed).equals(List.of("lib")));
    assertThat(names(installed.resolve("lib"))).containsExactly("mine.key");
    assertThat(names(menu)).noneMatch(name -> name.contains("Mendcast"));
    assertThat(wine.start("reg", "query", UNINSTALL_KEY).exitCode()).isEqualTo(1);
    assertThat(wine.start("reg", "query", ENVIRONMENT_KEY, "/v", "Path").succeed())
        .isEqualTo(pathBefore);
  }

  private static List<String> names(Path parent) throws IOException {
    try (Stream<Path> files = Files.list(parent)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }
}
