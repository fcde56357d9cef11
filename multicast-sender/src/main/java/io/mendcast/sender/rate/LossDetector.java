package io.mendcast.sender.rate;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds, in one receiver's losses, a link that drops what it cannot take and shows no queue: a
 * policer, or a very short queue. Both of its tests ask for far more than chance would bring.
 */
final class LossDetector {
  /** It looks at the last so many batches: few show heavy loss soon, and many show slight loss. */
  private static final int[] SPANS = {4, 8, 16, 40};

  /** Standard deviations. Fewer would react sooner, and now and then to chance. */
  private static final double SIGNIFICANT = 4;

  /** Up to this much may be random loss that has just set in, unless the link is known as full. */
  private static final double PLAUSIBLE_LOSS = 0.2;

  private static final double LEAST_LOSS = 0.005;

  /** The usual loss is known after so many batches. */
  private static final int ENOUGH_BATCHES = 10;

  private LossDetector() {}

  /** {@code nearLimit} is whether the sender is sending about as much as the link once took. */
  static @Nullable Overuse check(History history, boolean nearLimit) {
    Overuse found = null;
    for (int span : SPANS) {
      if (span > history.fresh() || history.last(span).stream().allMatch(s -> s.lost() <= 0)) {
        continue;
      }
      List<Sample> recent = history.last(span);
      List<Sample> before = history.before(span);
      double usual = Sample.randomLoss(before, 0);
      double spread = Math.max(spread(before), spread(recent));
      boolean known = nearLimit && before.size() >= ENOUGH_BATCHES;
      if (dropsTails(recent, spread)) {
        return overuse(
            Overuse.Sign.TAIL_DROP, recent, Math.min(usual, Sample.randomLoss(recent, 0)));
      }
      double atMost = Sample.randomLoss(before, SIGNIFICANT / 2 * Math.sqrt(spread));
      if (found == null
          && exceeds(recent, Math.max(atMost, known ? LEAST_LOSS : PLAUSIBLE_LOSS), spread)) {
        found = overuse(Overuse.Sign.LOSS, recent, usual);
      }
    }
    return found;
  }

  /** An outage touches two batches, so none counts for more than the third worst. */
  private static boolean exceeds(List<Sample> recent, double expected, double spread) {
    double cap = recent.stream().mapToDouble(Sample::loss).sorted().toArray()[recent.size() - 3];
    double sent = recent.stream().mapToInt(Sample::sent).sum();
    double lost = recent.stream().mapToDouble(s -> Math.min(s.lost(), cap * s.sent())).sum();
    double deviation = Math.sqrt(spread * sent * expected * (1 - expected));
    return lost > sent * expected + SIGNIFICANT * deviation;
  }

  /** Random loss does not care whether a datagram follows a pause. A full link does. */
  private static boolean dropsTails(List<Sample> recent, double spread) {
    double sent = recent.stream().mapToInt(Sample::sent).sum();
    double firsts = recent.stream().mapToInt(Sample::sentAfterPause).sum();
    if (firsts == 0 || firsts >= sent) {
      return false;
    }
    double loss = Sample.loss(recent);
    double deviation = Math.sqrt(spread * loss * (1 - loss) * (1 / firsts - 1 / sent));
    return loss - Sample.randomLoss(recent, 0) > SIGNIFICANT * deviation;
  }

  /** Returns how many times more the losses vary than independent ones would, as bursts do. */
  private static double spread(List<Sample> samples) {
    double loss = Sample.loss(samples);
    double seen = 0;
    double independent = 0;
    for (Sample sample : samples) {
      double surprise = sample.lost() - loss * sample.sent();
      seen += surprise * surprise;
      independent += sample.sent() * loss * (1 - loss);
    }
    return independent > 0
        ? Math.max(1, seen / independent * samples.size() / Math.max(1, samples.size() - 1))
        : 1;
  }

  /** Batches count by their losses, since only those that lost something filled the link. */
  private static Overuse overuse(Overuse.Sign sign, List<Sample> recent, double usual) {
    double weights = 0;
    double bits = 0;
    double seconds = 0;
    double sentRate = 0;
    for (Sample sample : recent) {
      double weight = Math.max(0, sample.lost());
      weights += weight;
      bits += weight * sample.bits();
      seconds += weight * sample.seconds();
      sentRate += weight * sample.sentRate();
    }
    return new Overuse(
        sign,
        bits / seconds / (1 - usual),
        sentRate / weights,
        recent.get(0).batch(),
        recent.get(recent.size() - 1).batch(),
        Sample.loss(recent),
        usual);
  }
}
