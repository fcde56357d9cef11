package io.mendcast.input.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.encoder.hevc.LayoutProof;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.EncoderUnavailableException;
import io.mendcast.text.Failure;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs the {@link LayoutProof} in a process of its own, where a crash does no harm. */
public final class X265Proof {
  private static final Logger LOG = LoggerFactory.getLogger(X265Proof.class);

  /** It takes about half a second. This allows for a busy host. */
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** The child begins its one line with this. Java may print others. */
  private static final String VERDICT = "proof: ";

  private static final String PASSED = "passed";

  private static volatile boolean passed;

  private X265Proof() {}

  /** The child's entry. */
  @SuppressWarnings("SystemOut")
  public static void main(String[] args) {
    String verdict = PASSED;
    try {
      LayoutProof.run();
    } catch (EncoderUnavailableException | RuntimeException | Error e) {
      verdict = String.valueOf(e.getMessage());
    }
    System.out.println(VERDICT + verdict);
  }

  /** Fails unless the system's x265 can be steered block by block. */
  public static void require(String purpose) throws InterruptedException {
    Optional<String> fault = fault();
    if (fault.isPresent()) {
      throw Failure.usage(
          "%s needs more of libx265 than this one allows (%s); install x265 3.5 (on Debian and Ubuntu: apt install libx265-199)"
              .formatted(purpose, fault.get()));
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

  /** Returns why the proof fails, if it does. */
  static Optional<String> fault() throws InterruptedException {
    Optional<String> fault = passed ? Optional.empty() : faultOf(command(), PATIENCE);
    passed = fault.isEmpty();
    return fault;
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

  private static List<String> command() {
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
    command.add(X265Proof.class.getName());
    return command;
  }
}
