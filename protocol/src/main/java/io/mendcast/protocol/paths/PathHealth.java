package io.mendcast.protocol.paths;

import java.net.InetSocketAddress;
import org.jspecify.annotations.Nullable;

/**
 * What one end knows of a path.
 *
 * @param path the number of its interface
 * @param loss the share of packets that it loses while it works, if that is known. On a sender, it
 *     is the mean over the receivers.
 * @param sender on a receiver, the address that the stream comes from by this path
 * @param lagNanos on a receiver, how long after the fastest path it delivers
 * @param carriesReports on a receiver, whether feedback goes back by it
 * @param receivers on a sender, how many are known to hear it
 */
public record PathHealth(
    int path,
    State state,
    @Nullable Double loss,
    @Nullable InetSocketAddress sender,
    long lagNanos,
    boolean carriesReports,
    int receivers) {

  /** Whether a path delivers the stream. */
  public enum State {
    WORKING,
    /** It delivers nothing, although another does. */
    DEAD,
    /** No path brings a stream, or no receiver has told the sender of this one. */
    UNKNOWN
  }
}
