package io.mendcast.protocol.message;

import java.util.List;

/**
 * A receiver's answer to a poll.
 *
 * @param gatherMicros for how much longer other receivers' answers are spread
 * @param share the probability with which it was sent, so that it stands for 1 / share receivers
 * @param asksForKeyFrames whether it asks for every key frame that its players need
 */
public record Report(
    int session,
    long speaker,
    int poll,
    int echoMicros,
    int gatherMicros,
    double share,
    Reception reception,
    Lack lack,
    boolean asksForKeyFrames)
    implements Feedback {
  /** Makes one of a receiver that relies on regular key frames. */
  public Report(
      int session,
      long speaker,
      int poll,
      int echoMicros,
      int gatherMicros,
      double share,
      Reception reception,
      Lack lack) {
    this(session, speaker, poll, echoMicros, gatherMicros, share, reception, lack, false);
  }

  /** Returns the same report of a receiver that needs no regular key frames. */
  public Report askingForKeyFrames() {
    return new Report(
        session, speaker, poll, echoMicros, gatherMicros, share, reception, lack, true);
  }

  /** Returns the same report with other losses. */
  public Report with(Lack other) {
    return new Report(
        session,
        speaker,
        poll,
        echoMicros,
        gatherMicros,
        share,
        reception,
        other,
        asksForKeyFrames);
  }

  @Override
  public int lacking() {
    return lack.open() ? 1 : 0;
  }

  @Override
  public List<Summary.Entry> entries() {
    return List.of(new Summary.Entry(speaker, 1, reception, lack));
  }

  @Override
  public boolean isSample() {
    return lack.open() && share < 1;
  }
}
