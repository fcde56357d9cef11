package io.mendcast.input.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.encoder.LiveEncoder;
import io.mendcast.encoder.hevc.LayoutProof;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.encoder.settings.VideoCodec;
import io.mendcast.encoder.x264.X264Library;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import io.mendcast.text.Software;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Proves that the system's x264 or x265 works. What could crash, if the library's structures are
 * not as assumed, is tried in a process of its own.
 */
public final class LibraryProof {
  private static final Logger LOG = LoggerFactory.getLogger(LibraryProof.class);

  /** It takes about half a second. This allows for a busy host. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** The child begins its one line with this. Java may print others. */
  private static final String VERDICT = "proof: ";

  private static final String PASSED = "passed";

  private static final String JNA_FOLDERS = "jna.library.path";

  private static final Set<VideoCodec> PASSED_CODECS = ConcurrentHashMap.newKeySet();

  private LibraryProof() {}

  /** The child's entry. Its argument is the codec. */
  @SuppressWarnings("SystemOut")
  public static void main(String[] args) {
    String verdict = PASSED;
    try {
      if (VideoCodec.valueOf(args[0]) == VideoCodec.HEVC) {
        LayoutProof.run();
      } else {
        LiveEncoder.check(VideoCodec.H264);
      }
    } catch (EncoderUnavailableException | RuntimeException | Error e) {
      verdict = String.valueOf(e.getMessage());
    }
    System.out.println(VERDICT + verdict);
  }

  /** Fails unless the system's library encodes a codec. */
  public static void require(VideoCodec codec) throws InterruptedException {
    Optional<String> fault = basicFault(codec);
    if (fault.isPresent()) {
      throw Failure.usage(fault.get() + "; " + advice(codec));
    }
  }

  /** Fails unless the system's x265 can be steered block by block. */
  public static void requireX265(String purpose) throws InterruptedException {
    require(VideoCodec.HEVC);
    Optional<String> fault = x265Fault();
    if (fault.isPresent()) {
      throw Failure.usage(
          "%s needs more of libx265 than this one allows (%s); %s"
              .formatted(purpose, fault.get(), advice(VideoCodec.HEVC)));
    }
  }

  /** Says which library to install. */
  static String advice(VideoCodec codec) {
    return advice(codec, Platform.current());
  }

  /** No package of Windows brings x264 as a library. */
  static String advice(VideoCodec codec, Platform platform) {
    if (codec == VideoCodec.HEVC) {
      return "install x265 3.5 (on Debian 12 and Ubuntu up to 24.04 it is libx265-199)";
    }
    return platform.family() == Platform.Family.WINDOWS
        ? "put x264's library, such as libx264-164.dll, on the PATH"
        : "install x264 (" + platform.howToInstall(Software.X264) + ")";
  }

  /** Returns why the system's library cannot encode a codec at all, if it cannot. */
  static Optional<String> basicFault(VideoCodec codec) throws InterruptedException {
    addLibraryFolders(Platform.current().libraryFolders());
    try {
      if (codec == VideoCodec.H264 && X264Library.load().build() != X264Library.TESTED_BUILD) {
        int build = X264Library.load().build();
        return fault(codec)
            .map(why -> "build " + build + " of libx264 does not work here (" + why + ")");
      }
      LiveEncoder.check(codec);
      return Optional.empty();
    } catch (EncoderUnavailableException e) {
      return Optional.of(String.valueOf(e.getMessage()));
    }
  }

  /** Returns the settings, or after a warning the nearest that the system's x265 allows. */
  static EncoderSettings allowed(EncoderSettings settings, Optional<String> fault) {
    fault.ifPresent(
        cause ->
            LOG.warn(
                "this libx265 cannot change references or single blocks ({}); only key frames will"
                    + " end damage",
                cause));
    return fault.isEmpty() ? settings : settings.withKeyFramesOnly();
  }

  /** Returns why x265's references and blocks cannot be changed, if they cannot. */
  static Optional<String> x265Fault() throws InterruptedException {
    return fault(VideoCodec.HEVC);
  }

  private static Optional<String> fault(VideoCodec codec) throws InterruptedException {
    Optional<String> fault =
        PASSED_CODECS.contains(codec) ? Optional.empty() : faultOf(command(codec), PATIENCE);
    if (fault.isEmpty()) {
      PASSED_CODECS.add(codec);
    }
    return fault;
  }

  /** Has JNA search these folders too, after those that the user has named. */
  private static synchronized void addLibraryFolders(List<Path> folders) {
    for (Path folder : folders) {
      String named = System.getProperty(JNA_FOLDERS, "");
      if (!named.contains(folder.toString())) {
        System.setProperty(
            JNA_FOLDERS, (named.isEmpty() ? "" : named + File.pathSeparator) + folder);
      }
    }
  }

  static Optional<String> faultOf(List<String> command, Duration patience)
      throws InterruptedException {
    Process child = null;
    try {
      child = new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
      if (!child.waitFor(patience.toMillis(), TimeUnit.MILLISECONDS)) {
        return Optional.of("its trial did not end");
      }
      Optional<String> verdict =
          new String(child.getInputStream().readAllBytes(), UTF_8)
              .lines()
              .filter(line -> line.startsWith(VERDICT))
              .map(line -> line.substring(VERDICT.length()))
              .findFirst();
      if (verdict.isEmpty() || child.exitValue() != 0) {
        return Optional.of("its trial crashed, with status " + child.exitValue());
      }
      return verdict.filter(text -> !text.equals(PASSED));
    } catch (IOException e) {
      return Optional.of("its trial could not be run: " + Failure.describe(e));
    } finally {
      if (child != null) {
        child.destroyForcibly();
      }
    }
  }

  private static List<String> command(VideoCodec codec) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    // A crash must leave no report and no core in the user's folder.
    command.addAll(List.of("-XX:+SuppressFatalErrorMessage", "-XX:-CreateCoredumpOnCrash"));
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:-UsePerfData"));
    // The child must find the same library.
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith("jna.") || name.equals("java.io.tmpdir"))
        .forEach(name -> command.add("-D" + name + "=" + System.getProperty(name)));
    command.addAll(List.of("-cp", System.getProperty("java.class.path")));
    command.addAll(List.of(LibraryProof.class.getName(), codec.name()));
    return command;
  }
}
