package io.mendcast.sender.feedback;

import io.mendcast.protocol.message.Packet;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.selection.loss.RepairCost;
import io.mendcast.sender.settings.SenderSettings;
import org.jspecify.annotations.Nullable;

/** Works out the share of a live encoder's packets that parity leaves lost, at the assumed loss. */
final class AssumedResidual {
  /** A codeword is hardly ever longer, and a longer one would take long to work out. */
  private static final int MAX_PACKETS = 255;

  private @Nullable SenderSettings known;
  private double share;

  /** Takes the whole budget as parity over the packets of one latency. */
  double of(SenderSettings settings) {
    if (!settings.equals(known)) {
      known = settings;
      double bytes = settings.encodedRate() / Byte.SIZE * (double) settings.latencyNanos() / 1e9;
      int packets = (int) Math.max(1, Math.min(MAX_PACKETS, bytes / Packet.MAX_PAYLOAD_BYTES));
      int parity = settings.scheme() == Scheme.NONE ? 0 : (int) (settings.repairBudget() * packets);
      LossModel loss = new LossModel(settings.assumedLoss(), settings.assumedBurst());
      share = RepairCost.residualLoss(loss, packets, packets, parity);
    }
    return share;
  }
}
