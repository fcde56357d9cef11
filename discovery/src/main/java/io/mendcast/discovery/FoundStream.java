package io.mendcast.discovery;

import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.endpoint.PathList;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An announcement that was heard.
 *
 * @param host the address that it came from
 * @param interfaceName where the stream is to be joined: where it was heard, or all the paths that
 *     were searched, as in {@code a,b}
 */
public record FoundStream(Announcement announcement, InetAddress host, String interfaceName) {
  /** Selects the interface that it was heard on. */
  public Interfaces.Selector via() {
    if (PathList.namesSeveral(interfaceName)) {
      return PathList.parse(interfaceName);
    }
    return (group, flag) ->
        new Interfaces.Choice(
            Interfaces.byName(interfaceName).select(group, flag).link(),
            "where \"" + name() + "\" is announced");
  }

  /**
   * Returns the sender's socket, if a receiver of the group can ask there. It is always on the host
   * that announced it, so that an announcement cannot name another.
   *
   * @param onlySource the one host that the receiver takes the stream from, or null for any
   */
  public Optional<InetSocketAddress> sender(@Nullable InetAddress onlySource) {
    InetAddress source = announcement.source();
    boolean usable =
        announcement.senderPort() != 0
            && host.getClass() == announcement.group().getAddress().getClass()
            && (source == null || source.equals(host))
            && (onlySource == null || onlySource.equals(host));
    return usable
        ? Optional.of(new InetSocketAddress(host, announcement.senderPort()))
        : Optional.empty();
  }

  public StreamName name() {
    return announcement.name();
  }
}
