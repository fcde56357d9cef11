package io.mendcast.dist.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.dist.bundle.LossyLink.Mendcast;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class LinuxBundlesTest {
  @TempDir static Path folder;
  private static Path x64;

  @BeforeAll
  static void makeAndUnpack() throws Exception {
    Needs.program("readelf");
    Downloads.make(folder, "linux-x64", ".tar.gz");
    x64 = Downloads.untar(folder, "-linux-x64.tar.gz", "for x64");
  }

  @Test
  void x64WithNoOtherJavaDeliversToArm64UnderQemu() throws Exception {
    Needs.program("qemu-aarch64");
    Downloads.make(folder, "linux-arm64", ".tar.gz");
    Path arm64 = Downloads.untar(folder, "-linux-arm64.tar.gz", "for arm64");
    // A kernel may not know to hand this program to qemu, so a script in its place does.
    Path java = arm64.resolve("runtime/bin/java");
    Files.move(java, java.resolveSibling("java-arm64"));
    Files.writeString(
        java,
        "#!/bin/sh\nexec qemu-aarch64 -L '%s' \"$0-arm64\" \"$@\"\n"
            .formatted(Downloads.fetched("arm64-root")));
    java.toFile().setExecutable(true);

    // JAVA_HOME and the PATH lead only to a Java that fails.
    Path decoy = Files.createDirectory(folder.resolve("bin")).resolve("java");
    Files.writeString(decoy, "#!/bin/sh\nexit 1\n").toFile().setExecutable(true);
    List<?> withoutJava =
        List.of("env", "-i", "JAVA_HOME=" + folder, "PATH=" + decoy.getParent() + ":/usr/bin:/bin");
    // qemu 7 cannot choose the interface for multicast, so under it nothing sends or asks for a
    // name.
    try (LossyLink link = new LossyLink(folder)) {
      link.assertDelivers(
          new Mendcast(link.left, List.of(withoutJava, x64.resolve("bin/mendcast"))),
          new Mendcast(link.right, List.of(withoutJava, arm64.resolve("bin/mendcast"))),
          "--group",
          "239.1.1.1:5000");
    }
  }

  @Test
  void theFirstStartOnX64UsesTheCacheThatTheBundleBrings() throws Exception {
    Path launcher = x64.resolve("bin/mendcast");
    assertThat(
            Job.start(folder, "env", "JAVA_OPTS=-Xlog:class+load", launcher, "--version").succeed())
        .contains("io.mendcast.cli.Main source: shared objects file")
        .contains("picocli.CommandLine source: shared objects file");
  }

  @Test
  void theRuntimeHasEveryModuleThatMendcastsCodeNames() throws Exception {
    Path jdeps = Path.of(System.getProperty("java.home"), "bin", "jdeps");
    String named =
        Job.start(
                folder,
                List.of(jdeps, "-J-XX:TieredStopAtLevel=1", "--multi-release", "17", "-summary"),
                List.of("-include", "io\\.mendcast\\..*", x64.resolve("lib/mendcast.jar")))
            .succeed();
    String linked = Job.start(folder, x64.resolve("runtime/bin/java"), "--list-modules").succeed();

    assertThat(named.lines().map(line -> line.replaceAll(".* -> ", "")))
        .contains("java.base")
        .isSubsetOf(linked.lines().map(line -> line.replaceAll("@.*", "")).toList());
  }

  @Test
  void theRuntimeHasItsLicenceAndNothingOfTheHostThatMadeIt() throws Exception {
    assertThat(x64.resolve("runtime/legal/java.base/LICENSE")).content().contains("CLASSPATH");
    try (Stream<Path> files = Files.walk(x64)) {
      for (Path link : files.filter(Files::isSymbolicLink).toList()) {
        assertThat(link.toRealPath()).startsWith(x64);
      }
    }
    KeyStore trusted =
        KeyStore.getInstance(
            x64.resolve("runtime/lib/security/cacerts").toFile(), "changeit".toCharArray());
    assertThat(Collections.list(trusted.aliases()))
        .hasSizeGreaterThan(50)
        .as("authorities, of which Debian's tools name this host's own debian:NAME")
        .noneMatch(alias -> alias.startsWith("debian:"));
  }

  @Test
  void aFolderThatCannotBeLinkedIsRefusedWithTheReason() throws Exception {
    Path jdk = Files.createDirectories(folder.resolve("jdk/jmods")).getParent();
    assertThat(refusal(jdk)).contains("is not a JDK");
    String release = "JAVA_VERSION=\"%s\"\nOS_NAME=\"Darwin\"\nOS_ARCH=\"aarch64\"\n";
    Files.writeString(jdk.resolve("release"), release.formatted("11.0.2"));
    assertThat(refusal(jdk)).contains("too old");
    Files.writeString(jdk.resolve("release"), release.formatted("99"));
    assertThat(refusal(jdk)).contains("has no folder \"jmods\"");
    Files.createFile(jdk.resolve("jmods/java.base.jmod"));
    assertThat(refusal(jdk)).contains("needs the jlink of a JDK 99");
  }

  private static String refusal(Path jdk) throws Exception {
    Job bundle = Job.start(folder, Downloads.SCRIPT, jdk);
    assertThat(bundle.exitCode()).isEqualTo(1);
    return bundle.errors();
  }
}
