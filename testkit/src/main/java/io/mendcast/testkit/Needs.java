package io.mendcast.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;

/**
 * Things that a test may need beyond a JDK. Without one it skips visibly; in CI it fails. Only a
 * test that is marked {@link Slow} may ask for them.
 */
public final class Needs {
  private record Outcome(boolean succeeded, String output) {}

  private static final Map<List<String>, Outcome> OUTCOMES = new ConcurrentHashMap<>();

  private Needs() {}

  /** Returns the root of the checkout. */
  public static Path checkout() {
    return Path.of(System.getProperty("mendcast.root", "..")).toAbsolutePath().normalize();
  }

  /**
   * Returns a file or folder of the real test streams, which lie beside the checkout. They are not
   * ours to ship, so where there is no {@code ../shared}, as in a fork, the test skips even in CI.
   */
  public static Path media(String name) {
    requireSlowTier("the test stream " + name);
    Assumptions.assumeTrue(Files.exists(sharedFolder()), "needs the folder " + sharedFolder());
    Path path = mediaFolder().resolve(name);
    require(Files.exists(path), "the test stream " + path);
    return path;
  }

  /** Tells whether the real test streams are there, for a test that can do without them. */
  public static boolean hasMedia() {
    requireSlowTier("the test streams");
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

  /** Requires {@code gst-launch-1.0}, and GStreamer elements such as {@code x264enc}. */
  public static void gstreamer(String... elements) {
    program("gst-launch-1.0");
    for (String element : elements) {
      requireSuccess("the GStreamer element " + element, "gst-inspect-1.0", "--exists", element);
    }
  }

  /** Requires ffmpeg, built with encoders such as {@code libx264}. */
  public static void ffmpeg(String... encoders) {
    requireFfmpegCodecs("encoder", encoders);
  }

  /** Requires ffmpeg, built with decoders such as {@code hevc}. */
  public static void ffmpegDecoders(String... decoders) {
    requireFfmpegCodecs("decoder", decoders);
  }

  /** Requires ffmpeg, built with a protocol such as {@code srt} or a device such as x11grab. */
  public static void ffmpegInput(String name) {
    program("ffmpeg");
    String listing =
        requireSuccess("an ffmpeg that runs", "ffmpeg", "-hide_banner", "-protocols")
            + requireSuccess("an ffmpeg that runs", "ffmpeg", "-hide_banner", "-devices");
    boolean present = Pattern.compile(" " + Pattern.quote(name) + "\\s").matcher(listing).find();
    require(present, "ffmpeg's input " + name);
  }

  /**
   * Requires ffmpeg, and returns its option that takes {@code passthrough} or {@code vfr}. Version
   * 5.1 renamed it, and 9.0 dropped the old name.
   */
  public static String ffmpegFpsMode() {
    program("ffmpeg");
    String options = requireSuccess("an ffmpeg that runs", "ffmpeg", "-h", "long");
    return options.contains("\n-fps_mode") ? "-fps_mode" : "-vsync";
  }

  /** Requires VLC, with the plugins that decode MPEG-TS to a file. */
  public static void vlc() {
    program("vlc");
    List<String> command = new ArrayList<>();
    if ("root".equals(System.getProperty("user.name"))) {
      // VLC does not run as root.
      command.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
    }
    command.addAll(List.of("vlc", "--ignore-config", "--list"));
    String listing = requireSuccess("a VLC that runs", command.toArray(String[]::new));
    for (String plugin : List.of("ts", "avcodec", "stream_out_transcode", "stats")) {
      require(listing.contains("  " + plugin + " "), "VLC's plugin " + plugin);
    }
  }

  /** Requires a shared library that Linux finds by a name such as {@code libx265.so.199}. */
  public static void library(String name) {
    requireSuccess("the library " + name, "sh", "-c", "/sbin/ldconfig -p | grep -qF " + name);
  }

  /** Requires a C++ compiler that finds a header, and links with a library such as {@code norm}. */
  public static void cppLibrary(String header, String library) {
    program("c++");
    requireSuccess(
        "the header " + header + " and the library " + library,
        "sh",
        "-c",
        """
        out=$(mktemp) && trap 'rm -f "$out"' EXIT
        echo 'int main() {}' | c++ -x c++ -include "$0" -o "$out" - -l"$1"
        """,
        header,
        library);
  }

  /**
   * Requires what the lab does: to make and enter a network namespace, and to put a bridge, a veth
   * pair and nftables rules in it. Root in a container often may not, so this tries it.
   */
  public static void networkNamespaces() {
    List.of("unshare", "nsenter", "setpriv", "ip", "nft").forEach(Needs::program);
    requireInNamespace(
        "network namespaces with bridges and nftables, which take root",
        """
        nsenter --net --target $$ setpriv --pdeathsig KILL true
        ip link add lan type bridge
        ip link add port master lan type veth peer name peer
        nft 'add table netdev t
          add chain netdev t c { type filter hook ingress device port priority 0; }
          add table inet t
          add chain inet t c { type filter hook input priority 0; }
          add rule inet t c numgen inc mod 2 { 0 } counter drop'
        """);
  }

  /** Requires network namespaces in which a link can have an IPv6 address. */
  public static void ipv6InNamespaces() {
    networkNamespaces();
    requireInNamespace("IPv6 in network namespaces", "ip address add fd77::1/64 dev lo");
  }

  /** Requires network namespaces in which {@code tc} can limit the rate of a link. */
  public static void rateLimitsInNamespaces() {
    networkNamespaces();
    program("tc");
    requireInNamespace(
        "the kernel's tbf queue", "tc qdisc add dev lo root tbf rate 1mbit burst 5000 latency 1ms");
  }

  private static void requireInNamespace(String what, String script) {
    requireSuccess(what, "unshare", "--net", "sh", "-ec", script);
  }

  private static void requireFfmpegCodecs(String kind, String... names) {
    program("ffmpeg");
    String listing = requireSuccess("an ffmpeg that runs", "ffmpeg", "-" + kind + "s");
    for (String name : names) {
      // A line has a column of capabilities, then the name, then a description.
      Pattern line = Pattern.compile("(?m)^ \\S+ " + Pattern.quote(name) + " ");
      require(line.matcher(listing).find(), "ffmpeg's " + kind + " " + name);
    }
  }

  /** Requires that a command succeeds, and returns what it printed. It runs once in each JVM. */
  private static String requireSuccess(String what, String... command) {
    Outcome outcome = OUTCOMES.computeIfAbsent(List.of(command), Needs::run);
    String reason = outcome.output().lines().findFirst().map(line -> " (" + line + ")").orElse("");
    require(outcome.succeeded(), what + reason);
    return outcome.output();
  }

  private static Outcome run(List<String> command) {
    try {
      Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
      process.getOutputStream().close();
      String output = new String(process.getInputStream().readAllBytes(), UTF_8);
      return new Outcome(process.onExit().join().exitValue() == 0, output);
    } catch (IOException e) {
      return new Outcome(false, String.valueOf(e.getMessage()));
    }
  }

  private static Path mediaFolder() {
    return sharedFolder().resolve("media");
  }

  private static Path sharedFolder() {
    return checkout().resolveSibling("shared");
  }

  private static void requireSlowTier(String what) {
    if (!SlowTier.isRunning()) {
      throw new IllegalStateException(
          "this test needs %s, so mark it @Slow; mark its class if a field, @BeforeAll or a @MethodSource asks"
              .formatted(what));
    }
  }

  private static void require(boolean present, String what) {
    requireSlowTier(what);
    if (!present && Boolean.parseBoolean(System.getenv("CI"))) {
      throw new AssertionError("CI must provide " + what);
    }
    Assumptions.assumeTrue(present, "needs " + what);
  }
}
