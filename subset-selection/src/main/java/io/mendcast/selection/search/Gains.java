package io.mendcast.selection.search;

import io.mendcast.selection.model.Allowance;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** The damage that each total of parity removes, from 0 packets up; unknown totals gain nothing. */
final class Gains {
  private final double[] gains;

  /** Takes over the array. */
  Gains(double[] gains) {
    this.gains = gains;
  }

  int maxTotal() {
    return gains.length - 1;
  }

  double at(int total) {
    return gains[total];
  }

  /** Returns the number of packets that gains the most beyond its price. */
  int worthSending(Allowance allowance) {
    return allowance.worthSending(gains);
  }

  /** Returns the worth of each further packet: the slopes of the concave hull. */
  List<Double> demand() {
    List<Double> demand = new ArrayList<>();
    while (true) {
      int from = demand.size();
      int to = from;
      double slope = Allowance.FLOOR_PRICE;
      for (int total = from + 1; total < gains.length; total++) {
        double each = (gains[total] - gains[from]) / (total - from);
        if (each >= slope) {
          slope = each;
          to = total;
        }
      }
      if (to == from) {
        return demand;
      }
      demand.addAll(Collections.nCopies(to - from, slope));
    }
  }
}
