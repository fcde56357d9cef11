package io.mendcast.runtime.output;

import io.mendcast.runtime.Endpoint;
import io.mendcast.runtime.Failure;
import io.mendcast.runtime.GroupSockets;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A receiver's outputs, as the user has named them.
 *
 * @param overwrite whether a file that has content may be replaced
 * @param interfaceName the interface of a multicast output, if not that of the receiver's group
 */
public record OutputSettings(
    List<Endpoint> endpoints, boolean overwrite, @Nullable String interfaceName)
    implements Output.Opener {

  /** Opens all the outputs as one. No file is replaced unless all else has opened. */
  @Override
  public Output open(GroupSockets sockets) throws IOException {
    List<Path> files = new ArrayList<>();
    List<Output> opened = new ArrayList<>();
    try {
      for (Endpoint endpoint : endpoints) {
        if (endpoint instanceof Endpoint.File file) {
          requireReplaceable(file.path());
          files.add(file.path());
        } else {
          opened.add(open(endpoint, sockets));
        }
      }
      for (Path file : files) {
        opened.add(StreamOutput.file(file));
      }
    } catch (IOException | RuntimeException e) {
      new CombinedOutput(opened).close();
      throw e;
    }
    return new CombinedOutput(opened);
  }

  private void requireReplaceable(Path path) throws IOException {
    Failure.requireWritable("--output", path);
    if (!overwrite && Files.isRegularFile(path) && Files.size(path) > 0) {
      throw Failure.usage(path + " exists; name another file, or add --overwrite");
    }
  }

  private Output open(Endpoint endpoint, GroupSockets sockets) throws IOException {
    if (endpoint instanceof Endpoint.Http http) {
      return HttpOutput.open(http);
    }
    if (endpoint instanceof Endpoint.Udp udp) {
      return new UdpOutput(
          sockets.endpoints().bindOutput(udp.address(), interfaceName), udp.address(), udp.rtp());
    }
    // System.out would swallow the error when the reader goes away.
    return Output.stream(new FileOutputStream(FileDescriptor.out), "standard output");
  }
}
