package io.mendcast.protocol.message;

import java.util.List;

/**
 * A receiver's answer to a poll.
 *
 * @param gatherMicros for how much longer other receivers' answers are spread
 * @param share the probability with which it was sent, so that it stands for 1 / share receivers
 * @param asksForKeyFrames whether it asks for every key frame that its players need
 * @param conceals whether all its outputs get a copy in place of a lost row of HEVC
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
    boolean asksForKeyFrames,
    boolean conceals)
    implements Feedback {
  /** Makes one of a receiver that says nothing of itself. */
  public Report(
      int session,
      long speaker,
      int poll,
      int echoMicros,
      int gatherMicros,
      double share,
      Reception reception,
      Lack lack) {
    this(session, speaker, poll, echoMicros, gatherMicros, share, reception, lack, false, false);
  }

  /** Returns the same report with what its receiver says of itself. */
  public Report withFlags(boolean asks, boolean concealing) {
    return new Report(
        session, speaker, poll, echoMicros, gatherMicros, share, reception, lack, asks, concealing);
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
        asksForKeyFrames,
        conceals);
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
