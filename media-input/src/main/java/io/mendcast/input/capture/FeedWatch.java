package io.mendcast.input.capture;

import java.util.Optional;

/**
 * Tells an input that still sends, but no pictures, from one that sends nothing. A multiplexer that
 * has lost its source often goes on with padding and tables.
 */
final class FeedWatch {
  /** Just under the time after which an input counts as silent, so that this is said first. */
  private static final long STOPPED_NANOS = 2_500_000_000L;

  private long fed = -1;
  private long pictures = -1;
  private long fedNanos;
  private long picturesNanos;

  /** Takes two counts that grow, with the input and with its pictures, and says what is wrong. */
  Optional<String> problem(long newFed, long newPictures, long nowNanos) {
    // The time without pictures counts from when the input began to send, or came back.
    boolean wasSending = fed > 0 && nowNanos - fedNanos <= STOPPED_NANOS;
    picturesNanos = newPictures == pictures && wasSending ? picturesNanos : nowNanos;
    fedNanos = newFed == fed ? fedNanos : nowNanos;
    fed = newFed;
    pictures = newPictures;
    if (fedNanos - picturesNanos < STOPPED_NANOS) {
      return Optional.empty();
    }
    return Optional.of(
        "The input still sends, but no picture that can be decoded; check what feeds its source");
  }
}
