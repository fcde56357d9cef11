package io.mendcast.receiver;

import java.net.InetSocketAddress;
import java.util.List;

/**
 * What a receiver is told. It learns all else from the stream.
 *
 * @param feedback where reports go; if empty, to the address that the stream comes from
 */
public record ReceiverSettings(List<InetSocketAddress> feedback) {
  /** Reports go straight to the sender. */
  public static final ReceiverSettings DEFAULT = new ReceiverSettings(List.of());

  /** Copies the list. */
  public ReceiverSettings {
    feedback = List.copyOf(feedback);
  }
}
