package io.mendcast.runtime.output;

import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.web.WebChannel;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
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
 */
public record OutputSettings(
    List<Endpoint> endpoints,
    boolean overwrite,
    boolean reopen,
    @Nullable String interfaceName,
    AllowedOrigins origins,
    WebChannel.Label label)
    implements Output.Opener {
  private static final Logger LOG = LoggerFactory.getLogger(OutputSettings.class);

  @Override
  public void check() throws IOException {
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
    check();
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
    } catch (IOException | RuntimeException e) {
      new CombinedOutput(opened).close();
      throw e;
    }
    if (reopen && opened.stream().noneMatch(ReopeningOutput.class::isInstance)) {
      LOG.warn("--reopen-output has no effect, since no output is a named pipe; mkfifo makes one");
    }
    return new CombinedOutput(opened);
  }

  private void requireReplaceable(Path path) throws IOException {
    Failure.requireWritable("--output", path);
    if (reopen && NamedPipe.isOne(path) && !Files.isReadable(path)) {
      throw Failure.usage(path + ": --reopen-output needs to read the pipe too; change its mode");
    }
    if (!overwrite && Files.isRegularFile(path) && Files.size(path) > 0) {
      throw Failure.usage(path + " exists; name another file, or add --overwrite");
    }
  }

  private Output openFile(Path path) throws IOException {
    return reopen && NamedPipe.isOne(path) ? new ReopeningOutput(path) : StreamOutput.file(path);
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
    // System.out would swallow the error when the reader goes away.
    return Output.stream(new FileOutputStream(FileDescriptor.out), "standard output");
  }
}
