package io.mendcast.dist;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.File;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Unpacks what the build has made outside the checkout, and uses it. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class PackagesTest {
  private static final String VERSION = System.getProperty("mendcast.version");
  private static final Path MADE = Needs.checkout().resolve("dist/target");
  private static final Path CLIP =
      Needs.checkout().resolve("codec/src/test/resources/io/mendcast/codec/h264.ts");

  private final List<Process> started = new ArrayList<>();
  @TempDir Path folder;

  @AfterEach
  void endProcesses() {
    started.forEach(Process::destroyForcibly);
  }

  @Test
  @Slow
  void theTarballDeliversFromAConfigFileAlone() throws Exception {
    Path link = Files.createSymbolicLink(folder.resolve("link"), untar().resolve("bin/mendcast"));
    assertThat(run(link, "--version")).isEqualTo("mendcast " + VERSION + "\n");
    assertDelivers(link);
    assertThat(awaitArchive()).as("the class archive, which both commands shared").isNotEmptyFile();
  }

  @Test
  @Slow
  void theFirstStartDoesNotWaitForItsClassArchive() throws Exception {
    // This Java makes no archive until it has been run for the user.
    Path java = Files.createDirectories(folder.resolve("slow/bin")).resolve("java");
    Files.writeString(
        java,
        """
        #!/bin/sh
        case $* in
          *' receive') touch "$0.ran" ;;
          *) until [ -e "$0.ran" ] || [ ! -e "$0" ]; do sleep 0.1; done; echo classes >jsa ;;
        esac
        """);
    java.toFile().setExecutable(true);
    run("env", "JAVA_HOME=slow", untar().resolve("bin/mendcast"), "receive");
    assertThat(awaitArchive()).hasContent("classes");
  }

  @Test
  @Slow
  void theOptimisingCompilerBuildsTheCipherAndLeavesTheRestOfAShortStreamAlone() throws Exception {
    Path launcher = untar().resolve("bin/mendcast");
    run(launcher, "keygen", "key");
    Files.copy(CLIP, folder.resolve("in.ts"));
    String send = "send --input in.ts --key-file key --interface 127.0.0.1 --group 239.255.77.8:";
    String printing = "JAVA_OPTS='-XX:+PrintCompilation -Xbatch' XDG_CACHE_HOME=/none";
    String log = run("sh", "-c", printing + " \"$0\" " + send + freePort(), launcher);

    assertThat(log).containsPattern(" 4 +com.sun.crypto.provider.GHASH::update");
    assertThat(log).containsPattern(" 3 +io.mendcast.sender");
    assertThat(log).doesNotContainPattern(" 4 +io.mendcast.sender");
  }

  @Test
  @Slow
  void theDebDeliversFromAConfigFileAloneAndItsSampleIsValid() throws Exception {
    Needs.program("dpkg-deb");
    run("dpkg-deb", "--extract", MADE.resolve("mendcast_" + VERSION + "_all.deb"), "root");
    Path launcher = folder.resolve("root/usr/bin/mendcast");
    assertThat(run(launcher, "config", "--config", "root/etc/mendcast/mendcast.toml"))
        .contains("udp://127.0.0.1:1234");
    assertDelivers(launcher);
    assertThat(awaitArchive()).isNotEmptyFile();
  }

  @Test
  @Slow
  void bashCompletesCommandsAndChoices() throws Exception {
    Needs.program("bash");
    Path script = untar().resolve("share/bash-completion/completions/mendcast");
    String complete =
        """
        source "$0" 2>/dev/null; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); COMP_LINE="$*"
        _complete_mendcast 2>/dev/null; echo "${COMPREPLY[*]}"
        """;
    assertThat(run("bash", "-c", complete, script, "mendcast", "rec")).isEqualTo("receive\n");
    assertThat(run("bash", "-c", complete, script, "mendcast", "send", "--scheme", "fu"))
        .isEqualTo("full-search\n");
  }

  @Test
  @Slow
  void theLauncherSaysWhenJavaIsTooOld() throws Exception {
    Path java = Files.createDirectories(folder.resolve("old/bin")).resolve("java");
    Files.createFile(java).toFile().setExecutable(true);
    Files.writeString(folder.resolve("old/release"), "JAVA_VERSION=\"11.0.2\"\n");
    Process process = start("env", "JAVA_HOME=old", untar().resolve("bin/mendcast"));
    assertThat(process.inputReader().readLine()).contains("too old");
    assertThat(process.waitFor()).isEqualTo(1);
  }

  @Test
  void theNoticesNameEveryLibraryInTheJarAndNoOther() throws Exception {
    try (ZipFile jar = new ZipFile(Needs.checkout().resolve("cli/target/mendcast.jar").toFile())) {
      String notices =
          new String(
              jar.getInputStream(jar.getEntry("META-INF/THIRD-PARTY.md")).readAllBytes(), UTF_8);
      List<String> named =
          Pattern.compile("`([a-z0-9.]+)`")
              .matcher(notices)
              .results()
              .map(m -> m.group(1))
              .toList();
      List<String> classes =
          jar.stream()
              .map(ZipEntry::getName)
              .filter(name -> name.endsWith(".class") && !name.matches("(io/mendcast|META-INF)/.*"))
              .map(name -> name.replace('/', '.'))
              .toList();
      assertThat(classes).filteredOn(name -> named.stream().noneMatch(name::startsWith)).isEmpty();
      assertThat(named)
          .filteredOn(library -> classes.stream().noneMatch(name -> name.startsWith(library)))
          .containsExactly("mendcast.jar");
      assertThat(jar.getEntry("io/mendcast/api/StreamSender.class")).isNotNull();
    }
  }

  private void assertDelivers(Path launcher) throws Exception {
    Files.copy(CLIP, folder.resolve("in.ts"));
    Files.writeString(
        folder.resolve("m.toml"),
        """
        group = "239.255.77.8:%d"
        interface = "127.0.0.1"
        [send]
        input = "in.ts"
        latency = "3s" # Leaves room for a busy host.
        [receive]
        output = "out.ts"
        exit-on-end = true
        """
            .formatted(freePort()));
    Process receiver = start(launcher, "receive", "--config", "m.toml");
    String line;
    do {
      line = receiver.inputReader().readLine();
      assertThat(line).as("a line of the log, and no warning of the JVM's").matches("\\d\\d:.*");
    } while (!line.contains("ready: "));
    assertThat(run(launcher, "send", "--config", "m.toml").lines())
        .allMatch(each -> each.matches("\\d\\d:.*"));
    assertThat(receiver.waitFor()).isZero();
    assertThat(folder.resolve("out.ts")).hasSameBinaryContentAs(CLIP);
  }

  /** The archive is made in the background, in a folder beside it that is then removed. */
  private Path awaitArchive() throws InterruptedException {
    while (true) {
      File[] cache = folder.resolve("mendcast").toFile().listFiles();
      if (cache.length == 1 && cache[0].length() > 0) {
        return cache[0].toPath();
      }
      Thread.sleep(50);
    }
  }

  private Path untar() throws Exception {
    Needs.program("tar");
    run("tar", "-xzf", MADE.resolve("mendcast-" + VERSION + ".tar.gz"));
    return Files.move(folder.resolve("mendcast-" + VERSION), folder.resolve("a folder"));
  }

  private Process start(Object... words) throws IOException {
    ProcessBuilder command =
        new ProcessBuilder(List.of(words).stream().map(Object::toString).toList());
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command.environment().put("XDG_CACHE_HOME", folder.toString());
    Process process = command.directory(folder.toFile()).redirectErrorStream(true).start();
    started.add(process);
    return process;
  }

  private String run(Object... words) throws Exception {
    Process process = start(words);
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }

  private static int freePort() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, InetAddress.getLoopbackAddress())) {
      return socket.getLocalPort();
    }
  }
}
