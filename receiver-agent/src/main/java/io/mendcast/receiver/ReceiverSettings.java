package io.mendcast.receiver;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.peers.Upstreams;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * What a receiver is told. It learns all else from the stream.
 *
 * @param feedback where reports go, best first; after the last, to where the stream comes from
 * @param name what the sender's status calls it; empty for none
 */
public record ReceiverSettings(List<InetSocketAddress> feedback, String name) {
  /** Reports go straight to the sender. */
  public static final ReceiverSettings DEFAULT = new ReceiverSettings(List.of());

  /** Copies the list, and cuts the name to what may be sent. */
  public ReceiverSettings {
    checkArgument(
        feedback.size() <= Upstreams.MAX_ADDRESSES,
        "feedback takes at most %s addresses",
        Upstreams.MAX_ADDRESSES);
    feedback = List.copyOf(feedback);
    name = Presence.asName(name);
  }

  /** Makes those of a receiver without a name. */
  public ReceiverSettings(List<InetSocketAddress> feedback) {
    this(feedback, "");
  }
}
