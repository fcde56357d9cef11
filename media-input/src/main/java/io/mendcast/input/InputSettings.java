package io.mendcast.input;

import io.mendcast.input.remote.RemoteSettings;
import io.mendcast.input.udp.PliSettings;
import io.mendcast.text.Failure;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.GroupSockets;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A sender's input, as the user has named it.
 *
 * @param loop whether a file is sent again and again
 * @param interfaceName the interface of a multicast input, if not that of the sender's group
 * @param fallbackRate the bits a second of a file or a pipe that has no clock
 * @param pli null unless the source of an RTP input is asked for key frames
 * @param device what is stated of a screen or a camera
 * @param remote what is stated of a URL's server
 */
public record InputSettings(
    Endpoint endpoint,
    boolean loop,
    @Nullable String interfaceName,
    double fallbackRate,
    @Nullable PliSettings pli,
    DeviceSettings device,
    RemoteSettings remote)
    implements Input.Opener {

  @Override
  public void check() {
    if (endpoint instanceof Endpoint.File file) {
      Failure.requireReadable(file.path());
    }
    remote.check();
  }

  /** When this returns, a file has proved to be a stream. */
  @Override
  public Input open(GroupSockets sockets) throws IOException, InterruptedException {
    return open(sockets, false);
  }

  /** Opens it for a decoder, so that no kind of video need be refused. */
  public Input openForDecoding(GroupSockets sockets) throws IOException, InterruptedException {
    return open(sockets, true);
  }

  private Input open(GroupSockets sockets, boolean anyVideo)
      throws IOException, InterruptedException {
    if (endpoint instanceof Endpoint.File file) {
      return openPaced(StreamSource.fileOrSdp(file.path()), anyVideo);
    }
    if (endpoint instanceof Endpoint.Udp udp) {
      return new UdpInput(sockets.endpoints().bindInput(udp, interfaceName), udp, pli);
    }
    if (endpoint instanceof Endpoint.Url url) {
      return openPaced(StreamSource.url(url.url(), remote), anyVideo);
    }
    return PacedInput.open(StreamSource.standardInput(), PacedInput.AtEnd.STOP, fallbackRate);
  }

  private Input openPaced(StreamSource source, boolean anyVideo)
      throws IOException, InterruptedException {
    if (anyVideo) {
      source.opener().convertVideo();
    }
    return PacedInput.open(
        source, loop ? PacedInput.AtEnd.LOOP : PacedInput.AtEnd.STOP, fallbackRate);
  }
}
