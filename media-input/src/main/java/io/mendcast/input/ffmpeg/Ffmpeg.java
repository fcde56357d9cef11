package io.mendcast.input.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import io.mendcast.text.Software;
import java.io.File;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The one class that starts ffmpeg. It serves one source, and ends every run when it is closed. */
public final class Ffmpeg implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Ffmpeg.class);
  private static final int MAX_WARNINGS = 64;

  /**
   * The JDK's words for ENOENT, ENOEXEC and EACCES, and for their like on Windows. Other failures
   * are shortages, which pass.
   */
  private static final Pattern NOT_INSTALLED =
      Pattern.compile("error(=|: )(2|8|13)\\b|CreateProcess error=(3|5|193|216)\\b");

  private static final Pattern ABSENT = Pattern.compile("error(=|: )[23]\\b");

  private final String program;
  private final String name;
  private final UnaryOperator<String> hideSecrets;
  private final String ifMissing;
  private final List<Process> processes = new ArrayList<>();
  private final Set<String> warnings = new HashSet<>();
  private final Map<String, String> listings = new ConcurrentHashMap<>();
  private volatile @Nullable FfmpegVersion version;
  private String toldTracks = "";
  private boolean closed;
  private volatile boolean convertsVideo;

  /**
   * Prepares to run a program, which is {@code ffmpeg} but for tests.
   *
   * @param name what to call the source in messages
   * @param ifMissing the message for when the program is not installed
   */
  public Ffmpeg(String program, String name, UnaryOperator<String> hideSecrets, String ifMissing) {
    this.program = program;
    this.name = name;
    this.hideSecrets = hideSecrets;
    this.ifMissing = ifMissing;
  }

  /** Prepares to decode a source for the live encoder. */
  public static Ffmpeg forEncoding(String name) {
    String ifMissing = "--encode gets its pictures from ffmpeg; " + howToInstall();
    return new Ffmpeg("ffmpeg", name, UnaryOperator.identity(), ifMissing);
  }

  /** Prepares to write a recording. */
  public static Ffmpeg forRecording() {
    String ifMissing = "--record writes its file with ffmpeg; " + howToInstall();
    return new Ffmpeg("ffmpeg", "the recording", UnaryOperator.identity(), ifMissing);
  }

  static Ffmpeg forFiles() {
    String ifMissing = "cannot run ffmpeg; install it and put it on the PATH";
    return new Ffmpeg("ffmpeg", "a file", UnaryOperator.identity(), ifMissing);
  }

  /** Returns what to do if it is missing. */
  public static String howToInstall() {
    return "install it (" + Platform.current().howToInstall(Software.FFMPEG) + ")";
  }

  /**
   * Runs ffmpeg in a folder, on files alone, and returns its complaint if it failed.
   *
   * @throws IOException if it cannot be started, outlasts the limit, or is interrupted
   */
  public static Optional<String> runIn(Path folder, List<String> arguments, Duration limit)
      throws IOException {
    try (Ffmpeg ffmpeg = forFiles();
        FfmpegRun run = ffmpeg.start(FfmpegInput.none(), arguments, line -> {}, folder.toFile())) {
      if (!run.endsWithin(limit)) {
        throw new IOException(
            "ffmpeg took over " + limit.toMinutes() + " minutes; use a shorter clip");
      }
      return run.complaint();
    } catch (Failure missing) {
      throw new IOException(missing.getMessage(), missing);
    }
  }

  /** Returns the program's version, and fails if it is missing or too old. */
  public FfmpegVersion requireInstalled() throws IOException {
    listing("-protocols");
    return requireNonNull(version);
  }

  /** Fails if it was built without a protocol to read by. */
  public void requireProtocol(String protocol) throws IOException {
    Stream<String> lines = listing("-protocols").lines().map(String::strip);
    if (lines.takeWhile(line -> !line.equals("Output:")).noneMatch(protocol::equals)) {
      throw Failure.usage(
          "%s needs the protocol %s, which this ffmpeg was built without; install one that has it"
              .formatted(name, protocol));
    }
  }

  /** Tells whether it was built with a device to read from, such as {@code x11grab}. */
  public boolean hasDevice(String device) throws IOException {
    // One may have several names, as in "video4linux2,v4l2".
    String line = " D. +(\\w+,)*" + device + "[ ,].*";
    return listing("-devices").lines().anyMatch(Pattern.compile(line).asMatchPredicate());
  }

  /** Returns what it prints of itself for options such as {@code -h demuxer=hls}. */
  String listing(String options) throws IOException {
    String text = listings.get(options);
    if (text == null) {
      try (FfmpegRun run = start(FfmpegInput.none(), List.of(options.split(" ", -1)))) {
        text = new String(run.readAllBytes(), UTF_8);
        version = FfmpegVersion.require(run.log());
      }
      listings.put(options, text);
    }
    return text;
  }

  public void convertVideo() {
    convertsVideo = true;
  }

  /** Tells whether the source is repacked for a decoder, and not to be sent as it is. */
  boolean convertsVideo() {
    return convertsVideo;
  }

  public String name() {
    return name;
  }

  public FfmpegRun start(FfmpegInput input, List<String> output) throws IOException {
    return start(input, output, line -> {});
  }

  /** Starts a run. {@code onLine} gets what it writes to standard error apart from its log. */
  public FfmpegRun start(FfmpegInput input, List<String> output, Consumer<String> onLine)
      throws IOException {
    return start(input, output, onLine, null);
  }

  private synchronized FfmpegRun start(
      FfmpegInput input, List<String> output, Consumer<String> onLine, @Nullable File folder)
      throws IOException {
    if (closed) {
      throw new InterruptedIOException();
    }
    List<String> command = new ArrayList<>(List.of(program, "-nostdin", "-nostats"));
    command.addAll(List.of("-loglevel", "level+info"));
    command.addAll(input.arguments());
    command.addAll(output);
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder);
    builder.environment().put("AV_LOG_FORCE_NOCOLOR", "1");
    // It would write the URL, with its password, to a file.
    builder.environment().remove("FFREPORT");
    // A proxy cannot reach a relay on this host.
    builder.environment().merge("no_proxy", "127.0.0.1", (others, own) -> own + "," + others);
    Process process;
    try {
      process = builder.start();
    } catch (IOException e) {
      if (NOT_INSTALLED.matcher(String.valueOf(e.getMessage())).find()) {
        boolean absent = ABSENT.matcher(String.valueOf(e.getMessage())).find();
        throw Failure.usage(absent ? ifMissing : e.getMessage() + "; " + ifMissing);
      }
      throw new TryAgainException("ffmpeg did not start for " + name + ": " + e.getMessage());
    }
    processes.removeIf(earlier -> !earlier.isAlive());
    processes.add(process);
    return new FfmpegRun(name, process, input.script(), new FfmpegLog(hideSecrets, onLine));
  }

  /** Logs a warning, unless an earlier pass or connection has already given it. */
  public synchronized void warnOnce(String warning) {
    if (!closed && warnings.size() < MAX_WARNINGS && warnings.add(warning)) {
      LOG.warn("{}", warning);
    }
  }

  /** Logs which tracks are sent, unless the last pass or connection had the same. */
  public synchronized void tellTracks(String tracks) {
    if (!tracks.equals(toldTracks)) {
      LOG.info("{}: {}", name, tracks);
    }
    toldTracks = tracks;
  }

  @Override
  public synchronized void close() {
    closed = true;
    processes.forEach(Process::destroyForcibly);
  }
}
