package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.peers.Roster;

/**
 * Keeps the reports that come straight from receivers to a share of the stream's rate, by telling
 * each poll with what probability to answer. The last poll's answers show how many would.
 */
public final class ReportThinning {
  /** IP and UDP headers count: the sender's link carries them too. */
  private static final int HEADER_BYTES = 28;

  /** So many answers a poll are always welcome, so a small group is never thinned. */
  private static final double MIN_QUOTA = 16;

  /**
   * Should all receivers lack something at once, a poll draws at most this many times its quota.
   */
  private static final double MAX_OVERSHOOT = 8;

  /** So many of the receivers with the highest loss answer whatever the thinning. */
  private static final int WORST_HEARD = 4;

  /**
   * Before anyone is heard, the group is taken to be this large. Each of the first polls then lets
   * a larger share answer, until the real size shows.
   */
  private static final double FIRST_GUESS = 4096;

  private static final int WIDENING_POLLS = 5;

  private static final double MIN_SHARE = 1e-4;

  private final double share;
  private final Roster roster;
  private double tokens;
  private double earned;
  private double reportBytes = 100;
  private double worstLoss = 1;
  private long windowNanos;

  private long polls;
  private Poll.Thinning thinning = Poll.Thinning.NONE;
  private double lacking;
  private double news;
  private int answers;
  private double expectedNews = FIRST_GUESS;
  private double lackingAtFirst = Double.POSITIVE_INFINITY;
  private boolean firstOfWindow;
  private boolean lastWasFirst;

  public ReportThinning(double share, Roster roster) {
    this.share = share;
    this.roster = roster;
  }

  public void earn(int sourceBytes) {
    tokens += share * sourceBytes;
    earned += share * sourceBytes;
  }

  void handleReport(Report report, int bytes) {
    answers++;
    tokens -= bytes + HEADER_BYTES;
    reportBytes += (bytes + HEADER_BYTES - reportBytes) / 16;
    if (report.lack().open()) {
      lacking += 1 / report.share();
    } else {
      news += 1 / report.share();
    }
  }

  void openWindow(long nowNanos) {
    double reportsEachSecond =
        Math.max(MIN_QUOTA, earned / reportBytes)
            * 1e9
            / (double) Math.max(1, nowNanos - windowNanos);
    roster.expectReceiversEvery((long) (roster.receivers().size() * 1e9 / reportsEachSecond));
    windowNanos = nowNanos;
    // Neither savings nor debts outlast a couple of windows.
    tokens = Math.max(-2 * earned, Math.min(tokens, 2 * earned));
    earned = 0;
    firstOfWindow = true;
  }

  /** Returns the thinning for the next poll. */
  Poll.Thinning next(boolean rollCall) {
    double direct = roster.receivers().size();
    // A window's first round decides the most, and gets most of what is saved.
    double quota = Math.max(MIN_QUOTA, tokens / reportBytes * (firstOfWindow ? 0.8 : 0.25));
    if (firstOfWindow || answers > 2 * quota) {
      worstLoss = worstLoss();
    }
    // An empty sample does not show that nobody would answer: allow for two that it missed.
    double lackingSeen = lacking + 2 * (1 / thinning.lacking() - 1);
    lackingAtFirst = lastWasFirst ? lackingSeen : lackingAtFirst;
    double group = Math.max(direct, Math.min(expectedNews, lackingAtFirst));
    double expected =
        firstOfWindow
            ? Math.max(group / MAX_OVERSHOOT, Math.min(2 * group, lackingAtFirst))
            : lackingSeen;

    if (polls++ > 0) {
      expectedNews = Math.max(direct / MAX_OVERSHOOT, news + (1 / thinning.news() - 1));
    }
    thinning =
        new Poll.Thinning(
            probability(quota, expected),
            probability(
                firstOfWindow || polls <= WIDENING_POLLS || direct <= MIN_QUOTA
                    ? MIN_QUOTA
                    : quota / 4,
                expectedNews),
            worstLoss,
            rollCall && direct <= MIN_QUOTA);
    lastWasFirst = firstOfWindow;
    firstOfWindow = false;
    lacking = 0;
    news = 0;
    answers = 0;
    return thinning;
  }

  /** Returns whether the last poll could have missed a receiver that lacks something. */
  boolean isThinned() {
    return thinning.lacking() < 1;
  }

  /** Returns whether the audience is still being found out, so that another poll should follow. */
  boolean isWidening() {
    return polls < WIDENING_POLLS && thinning.news() < 1;
  }

  /**
   * Returns the loss above which a receiver always answers. It lies well above the others' loss, or
   * ordinary ups and downs would carry many across it.
   */
  private double worstLoss() {
    double[] losses =
        roster.receivers().stream()
            .map(child -> child.cohorts().get(0).mean())
            .filter(Reception::measured)
            .mapToDouble(Reception::loss)
            .sorted()
            .toArray();
    return losses.length <= 2 * WORST_HEARD
        ? 1
        : Math.min(1, 1.25 * losses[losses.length - 1 - WORST_HEARD] + 0.02);
  }

  private static double probability(double quota, double expected) {
    return expected <= quota ? 1 : Math.max(MIN_SHARE, quota / expected);
  }
}
