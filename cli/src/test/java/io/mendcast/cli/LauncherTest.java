package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Runs the launcher in a small checkout, with scripts in the place of Maven and Java. */
@Timeout(60)
@Slow
class LauncherTest {
  @TempDir Path folder;
  private Path checkout;
  private Path source;

  @BeforeEach
  void makeCheckout() throws IOException {
    Needs.program("bash");
    checkout = Files.createDirectory(folder.resolve("a checkout"));
    source = Files.createDirectories(checkout.resolve("cli/src/main")).resolve("Main.java");
    for (Path file :
        List.of(source, checkout.resolve("pom.xml"), checkout.resolve("cli/pom.xml"))) {
      Files.createFile(file);
    }
    Path launcher = checkout.resolve("mendcast");
    Files.copy(Needs.checkout().resolve("mendcast"), launcher, StandardCopyOption.COPY_ATTRIBUTES);
    Files.createDirectories(checkout.resolve("dist/src"));
    for (String file : List.of("dist/src/jvm.sh", "dist/src/jvm.options")) {
      Files.copy(Needs.checkout().resolve(file), checkout.resolve(file));
    }
    Files.createSymbolicLink(folder.resolve("link"), folder.relativize(launcher));
    script("java", "for last; do :; done; echo \"$last\"; cat");
    script(
        "mvn",
        "echo noise; cat; echo >>builds; mkdir -p cli/target/quick; :>cli/target/quick/mendcast.jar");
  }

  @Test
  void severalStartsAtOnceBuildOnceAndLeaveTheStreamsToJava() throws Exception {
    for (Process process : List.of(start(), start(), start())) {
      assertThat(finish(process)).isEqualTo("two words\nstream");
    }
    assertThat(builds()).isEqualTo(1);
  }

  @Test
  void buildsAgainAfterASourceIsDeleted() throws Exception {
    finish(start());
    Files.delete(source);
    // File times are coarse enough for the deletion to fall in the same tick as the build.
    Files.setLastModifiedTime(checkout.resolve("pom.xml"), FileTime.fromMillis(0));
    Files.setLastModifiedTime(checkout.resolve("cli/pom.xml"), FileTime.fromMillis(0));
    Files.setLastModifiedTime(
        checkout.resolve("cli/target/launcher/mendcast.jar"), FileTime.fromMillis(1000));
    finish(start());
    assertThat(builds()).isEqualTo(2);
  }

  @Test
  void takesOverTheLockOfABuildThatWasKilled() throws Exception {
    Process dead = new ProcessBuilder("true").start();
    dead.waitFor();
    Path lock = Files.createDirectories(checkout.resolve("cli/target/launcher")).resolve("lock");
    Files.createSymbolicLink(lock, Path.of(String.valueOf(dead.pid())));
    assertThat(finish(start())).startsWith("two words");
  }

  @Test
  void aFailedBuildShowsItsOutputAndRunsNothing() throws Exception {
    script("mvn", "echo 'Main.java: broken'; exit 1");
    Process process = start();
    assertThat(process.waitFor()).isEqualTo(1);
    assertThat(process.getInputStream()).isEmpty();
    assertThat(process.errorReader().lines()).contains("Main.java: broken");
  }

  @ParameterizedTest
  @CsvSource({
    "JAVA_OPTS,-Xmx1g,true",
    "JAVA_OPTS,-Xmx1g -XX:+UseG1GC,false",
    "JAVA_TOOL_OPTIONS,-XX:+UseZGC,false",
    "JDK_JAVA_OPTIONS,-XX:+UseParallelGC,false"
  })
  void theSerialCollectorGivesWayToTheUsers(String variable, String value, boolean serial)
      throws Exception {
    script("java", "echo \"$@\"");
    ProcessBuilder launcher = launcher("receive");
    launcher.environment().put(variable, value);
    String options = finish(launcher.start());
    assertThat(options.contains("+UseSerialGC")).isEqualTo(serial);
    assertThat(options.contains("NewSize")).isEqualTo(serial);
  }

  @ParameterizedTest
  @CsvSource({
    "receive,-Xmx1g,true",
    "share,-Xmx1g,true",
    "receive,-XX:TieredStopAtLevel=4,false",
    "receive,-XX:-TieredCompilation,false",
    "simulate,-Xmx1g,false"
  })
  void theOptimisingCompilerIsHeldBackForStreamsUnlessTheUserChooses(
      String command, String options, boolean heldBack) throws Exception {
    script("java", "echo \"$@\"");
    ProcessBuilder launcher = launcher(command);
    launcher.environment().put("JAVA_OPTS", options);
    String all = finish(launcher.start());
    assertThat(all.contains("C1Profile")).isEqualTo(heldBack);
    assertThat(all.contains("Tier4")).isEqualTo(heldBack);
    assertThat(all).contains(options + " -jar");
  }

  private void script(String name, String body) throws IOException {
    Path file = Files.createDirectories(folder.resolve("bin")).resolve(name);
    Files.writeString(file, "#!/bin/sh\n" + body + "\n");
    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwx------"));
  }

  private Process start() throws IOException {
    return launcher("two words").start();
  }

  private ProcessBuilder launcher(String argument) throws IOException {
    ProcessBuilder launcher = new ProcessBuilder(folder.resolve("link").toString(), argument);
    launcher.environment().remove("JAVA_HOME");
    launcher.environment().put("PATH", folder.resolve("bin") + ":" + System.getenv("PATH"));
    return launcher.redirectInput(
        Files.writeString(Files.createTempFile(folder, "in", ""), "stream").toFile());
  }

  private static String finish(Process process) throws Exception {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).isZero();
    return out;
  }

  private int builds() throws IOException {
    return Files.readAllLines(checkout.resolve("builds")).size();
  }
}
