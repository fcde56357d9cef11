package io.mendcast.selection.search;

import io.mendcast.selection.model.Allowance;
import io.mendcast.selection.model.DamageModel;
import io.mendcast.selection.model.Losses;
import java.util.Arrays;
import java.util.List;

/**
 * The lost packets that are worth sending again at a price.
 *
 * @param gain the damage that they are expected to remove
 * @param demand what each packet of the whole order was worth, falling
 */
@SuppressWarnings("ArrayRecordComponent")
public record Resends(int[] packets, double gain, List<Double> demand) {
  /** Takes packets from the front of {@code order}, which has all that the receivers lack. */
  public static Resends worthSending(
      DamageModel damage, List<Losses> receivers, int[] order, Allowance allowance) {
    int[] places = new int[damage.packets()];
    for (int place = 0; place < order.length; place++) {
      places[order[place]] = place;
    }
    double[] gains = new double[order.length + 1];
    for (Losses receiver : receivers) {
      int[] own = Arrays.stream(receiver.lost()).map(packet -> places[packet]).sorted().toArray();
      long[] damaged = damage.toWords(receiver.damaged());
      // Going backwards, each resend gains what it adds to the losses that are resent after it. If
      // it is lost, it may cost all that it alone would do.
      long[] before = damaged.clone();
      for (int i = own.length - 1; i >= 0 && receiver.weight() > 0; i--) {
        int[] packet = {order[own[i]]};
        double risk = receiver.parityLoss() * damage.damage(before, packet);
        gains[own[i] + 1] += receiver.weight() * Math.max(0, damage.damage(damaged, packet) - risk);
        damage.addFrames(packet[0], damaged);
      }
    }
    for (int count = 1; count < gains.length; count++) {
      gains[count] += gains[count - 1];
    }
    int count = allowance.worthSending(gains);
    return new Resends(Arrays.copyOf(order, count), gains[count], new Gains(gains).demand());
  }
}
