package io.mendcast.runtime.output;

import io.mendcast.runtime.recording.Recorder;
import io.mendcast.text.Failure;
import io.mendcast.text.Platform;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.web.WebChannel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A receiver's outputs, as the user has named them.
 *
 * @param overwrite whether a file that has content may be replaced
 * @param reopen whether a named pipe waits for its next reader when one goes
 * @param interfaceName the interface of a multicast output, if not that of the receiver's group
 * @param origins the web pages that may play an HTTP output
 * @param label how a web output lists the channel
 * @param recording the MP4 file that is written beside the outputs, if one is
 * @param written the files that this process has begun, by their whole paths. A channel that starts
 *     again goes on at their end. Opening adds to it.
 */
public record OutputSettings(
    List<Endpoint> endpoints,
    boolean overwrite,
    boolean reopen,
    @Nullable String interfaceName,
    AllowedOrigins origins,
    WebChannel.Label label,
    @Nullable Path recording,
    Set<Path> written)
    implements Output.Opener {
  private static final Logger LOG = LoggerFactory.getLogger(OutputSettings.class);

  /** Names that promise another format than MPEG-TS. */
  private static final Pattern OTHER_FORMAT =
      Pattern.compile("(?i)\\.(mp4|m4a|m4v|mov|mkv|webm)\\z");

  /** Makes settings without a recording. */
  public OutputSettings(
      List<Endpoint> endpoints,
      boolean overwrite,
      boolean reopen,
      @Nullable String interfaceName,
      AllowedOrigins origins,
      WebChannel.Label label) {
    this(endpoints, overwrite, reopen, interfaceName, origins, label, null, new HashSet<>());
  }

  public OutputSettings withRecording(@Nullable Path file) {
    return new OutputSettings(
        endpoints, overwrite, reopen, interfaceName, origins, label, file, written);
  }

  /** Returns these settings for a process whose channels may start again, and share the set. */
  public OutputSettings continuing(Set<Path> files) {
    return new OutputSettings(
        endpoints, overwrite, reopen, interfaceName, origins, label, recording, files);
  }

  @Override
  public void check() throws IOException {
    checkFiles();
    if (recording != null) {
      Recorder.check(recording);
    }
  }

  private void checkFiles() throws IOException {
    for (Endpoint endpoint : endpoints) {
      if (endpoint instanceof Endpoint.File file) {
        requireReplaceable(file.path());
      }
    }
  }

  /**
   * Opens all the outputs as one. The network's come first, since they may have to be tried again,
   * and a file that has been replaced or a pipe that has been closed stays so.
   */
  @Override
  public Output open(GroupSockets sockets) throws IOException {
    checkFiles();
    List<Endpoint> local = new ArrayList<>();
    List<Output> opened = new ArrayList<>();
    try {
      for (Endpoint endpoint : endpoints) {
        if (endpoint instanceof Endpoint.File || endpoint instanceof Endpoint.Standard) {
          local.add(endpoint);
        } else {
          opened.add(open(endpoint, sockets));
        }
      }
      for (Endpoint endpoint : local) {
        opened.add(open(endpoint, sockets));
      }
      if (recording != null) {
        opened.add(Output.recording(recording));
      }
    } catch (IOException | RuntimeException e) {
      new CombinedOutput(opened).close();
      throw e;
    }
    if (reopen && opened.stream().noneMatch(ReopeningOutput.class::isInstance)) {
      LOG.warn(
          "--reopen-output has no effect, since no output is a named pipe; {}",
          Platform.current().family() == Platform.Family.WINDOWS
              ? "players can come and go at an http:// output"
              : "mkfifo makes one");
    }
    return new CombinedOutput(opened);
  }

  private void requireReplaceable(Path path) throws IOException {
    Failure.requireWritable("--output", path);
    if (recording != null && whole(path).equals(whole(recording))) {
      throw Failure.usage("--output and --record both name " + path + "; give each its own file");
    }
    if (reopen && NamedPipe.isOne(path) && !Files.isReadable(path)) {
      throw Failure.usage(path + ": --reopen-output needs to read the pipe too; change its mode");
    }
    if (!overwrite
        && !written.contains(whole(path))
        && Files.isRegularFile(path)
        && Files.size(path) > 0) {
      throw Failure.usage(path + " exists; name another file, or add --overwrite");
    }
  }

  private Output openFile(Path path) throws IOException {
    if (OTHER_FORMAT.matcher(path.toString()).find()) {
      LOG.warn(
          "--output writes MPEG-TS, whatever the name of {} says; --record FILE.mp4 writes MP4",
          path);
    }
    if (reopen && NamedPipe.isOne(path)) {
      return new ReopeningOutput(path);
    }
    Output output =
        written.contains(whole(path))
            ? StreamOutput.file(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND)
            : StreamOutput.file(path);
    written.add(whole(path));
    return output;
  }

  private static Path whole(Path file) {
    return file.toAbsolutePath().normalize();
  }

  private Output open(Endpoint endpoint, GroupSockets sockets) throws IOException {
    if (endpoint instanceof Endpoint.File file) {
      return openFile(file.path());
    }
    if (endpoint instanceof Endpoint.Http http) {
      return HttpOutput.open(http, origins);
    }
    if (endpoint instanceof Endpoint.Web web) {
      return new WebOutput(WebChannel.open(web, label, origins));
    }
    if (endpoint instanceof Endpoint.Udp udp) {
      return new UdpOutput(sockets.endpoints().bindOutput(udp, interfaceName), udp);
    }
    return StreamOutput.standardOutput();
  }
}
