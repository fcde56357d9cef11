package io.mendcast.discovery;

import io.mendcast.transport.endpoint.Interfaces;
import java.net.InetAddress;

/**
 * An announcement that was heard.
 *
 * @param host the address that it came from
 * @param interfaceName where it was heard, and so where the stream is to be joined
 */
public record FoundStream(Announcement announcement, InetAddress host, String interfaceName) {
  /** Selects the interface that it was heard on. */
  public Interfaces.Selector via() {
    return (group, flag) ->
        new Interfaces.Choice(
            Interfaces.byName(interfaceName).select(group, flag).link(),
            "where \"" + name() + "\" is announced");
  }

  public StreamName name() {
    return announcement.name();
  }
}
