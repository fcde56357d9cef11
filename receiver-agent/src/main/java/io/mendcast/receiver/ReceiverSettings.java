package io.mendcast.receiver;

import static com.google.common.base.Preconditions.checkArgument;

import io.mendcast.protocol.peers.Upstreams;
import java.net.InetSocketAddress;
import java.util.List;

/**
 * What a receiver is told. It learns all else from the stream.
 *
 * @param feedback where reports go, best first; after the last, to where the stream comes from
 */
public record ReceiverSettings(List<InetSocketAddress> feedback) {
  /** Reports go straight to the sender. */
  public static final ReceiverSettings DEFAULT = new ReceiverSettings(List.of());

  /** Copies the list. */
  public ReceiverSettings {
    checkArgument(
        feedback.size() <= Upstreams.MAX_ADDRESSES,
        "feedback takes at most %s addresses",
        Upstreams.MAX_ADDRESSES);
    feedback = List.copyOf(feedback);
  }
}
