package io.mendcast.input;

import io.mendcast.codec.multiplex.ProgramChoice;
import io.mendcast.input.remote.RemoteSettings;
import io.mendcast.input.udp.RtcpSettings;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import java.io.IOException;
import java.nio.file.Files;
import org.jspecify.annotations.Nullable;

/**
 * A sender's input, as the user has named it.
 *
 * @param loop whether a file is sent again and again
 * @param interfaceName the interface of a multicast input, if not that of the sender's group
 * @param fallbackRate the bits a second of a file or a pipe that has no clock
 * @param rtcp null unless the source of an RTP input is asked for key frames or lost packets
 * @param device what is stated of a screen or a camera
 * @param remote what is stated of a URL's server
 * @param program the one to take of a multiplex, or null for the whole input
 * @param backup what is sent while this gives no stream
 * @param group that of the sender, whose interface a multicast input takes by default
 * @param alone whether the process can have no other channel, which might share the input
 */
public record InputSettings(
    Endpoint endpoint,
    boolean loop,
    @Nullable String interfaceName,
    double fallbackRate,
    @Nullable RtcpSettings rtcp,
    DeviceSettings device,
    RemoteSettings remote,
    @Nullable ProgramChoice program,
    @Nullable Endpoint backup,
    GroupSettings group,
    boolean alone)
    implements Input.Opener {

  @Override
  public void check() {
    if (endpoint instanceof Endpoint.File file) {
      Failure.requireReadable(file.path());
    }
    if (backup instanceof Endpoint.File file) {
      Failure.requireReadable(file.path());
    }
    remote.check();
  }

  /** When this returns, a file has proved to be a stream. */
  @Override
  public Input open(GroupSockets sockets) throws IOException, InterruptedException {
    return new InputOpening(this, sockets, false).open();
  }

  /** Opens it for a decoder, so that no kind of video need be refused. */
  public Input openForDecoding(GroupSockets sockets) throws IOException, InterruptedException {
    return new InputOpening(this, sockets, true).open();
  }

  /** Tells whether the stream is all of the endpoint's, and nothing else. */
  public boolean isWhole() {
    return program == null && backup == null;
  }

  /** Returns the settings of a backup. A recording is looped, and need not be a multiplex. */
  InputSettings ofBackup(Endpoint other) {
    return new InputSettings(
        other,
        other instanceof Endpoint.Url url
            ? url.mayBeRecording()
            : other instanceof Endpoint.File file && Files.isRegularFile(file.path()),
        interfaceName,
        fallbackRate,
        null,
        device,
        remote,
        program == null ? null : program.orOnlyProgram(),
        null,
        group,
        alone);
  }
}
