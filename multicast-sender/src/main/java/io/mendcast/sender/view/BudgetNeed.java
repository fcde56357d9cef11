package io.mendcast.sender.view;

import static io.mendcast.selection.UnaskedParity.LAST_CHANCE_FAILURE;
import static io.mendcast.selection.model.Codeword.MAX_SYMBOLS;

import com.google.common.collect.Lists;
import io.mendcast.selection.UnaskedParity.Group;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.loss.RepairCost;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The repair that an audience needs in the long run, in rows of parity for each packet. A budget
 * saves up over seconds, so it need not cover a bad window, which with a short latency is several
 * times as much.
 *
 * @param loss that of the receivers that need the most
 * @param receivers how many lose at least that much
 */
record BudgetNeed(double rows, double loss, long receivers) {
  /** Beyond this a link is broken, and no budget is worth advising. */
  static final double HOPELESS_LOSS = 0.5;

  /** Covers parity that is sent unasked and wasted, and bad seconds. Less stays short at times. */
  private static final double MARGIN = 1.3;

  /**
   * Returns null if nobody loses anything that is worth repairing.
   *
   * @param groups by rising loss
   * @param asks whether repair can wait for reports, or must all be sent in advance
   */
  static @Nullable BudgetNeed of(List<Group> groups, int windowPackets, boolean asks) {
    BudgetNeed most = null;
    int receivers = 0;
    for (Group group : Lists.reverse(groups)) {
      LossModel loss = group.loss();
      if (loss.rate() > 0 && loss.rate() <= HOPELESS_LOSS) {
        receivers += group.receivers();
        // A codeword must leave room for its parity.
        int packets = (int) Math.min(windowPackets, MAX_SYMBOLS * (1 - loss.rate()) / MARGIN);
        double rows =
            asks
                ? MARGIN * RepairCost.expectedParityUntilRepaired(loss, packets, receivers)
                : loss.parityFor(packets, LAST_CHANCE_FAILURE);
        if (most == null || rows / packets > most.rows) {
          most = new BudgetNeed(rows / packets, loss.rate(), receivers);
        }
      }
    }
    return most;
  }
}
