package io.mendcast.protocol.message;

/**
 * A receiver's answer to a poll.
 *
 * @param gatherMicros for how much longer other receivers' answers are spread
 * @param share the probability with which it was sent, so that it stands for 1 / share receivers
 */
public record Report(
    int session,
    long speaker,
    int poll,
    int echoMicros,
    int gatherMicros,
    double share,
    Reception reception,
    Lack lack)
    implements Feedback {
  @Override
  public int lacking() {
    return lack.open() ? 1 : 0;
  }
}
