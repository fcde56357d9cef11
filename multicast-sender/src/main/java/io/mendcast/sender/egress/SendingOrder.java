package io.mendcast.sender.egress;

import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.protocol.steering.DamageNews.Loss;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Remembers where sound has overtaken a picture. The sender numbers TS packets as they leave, and
 * the encoder as it made them, so the place of a loss must be translated.
 */
final class SendingOrder {
  /** Sound overtakes about 100 times a second at most, so this outlasts every report. */
  private static final int MAX_RUNS = 4096;

  /** From each of the sender's numbers on, what to add to get the encoder's. */
  private final NavigableMap<Long, Long> shifts = new TreeMap<>();

  private long sent;
  private long lastShift;

  /** Takes the encoder's number of the TS packet that leaves next. */
  void handleSent(long number) {
    if (number - sent != lastShift) {
      lastShift = number - sent;
      shifts.put(sent, lastShift);
      if (shifts.size() > MAX_RUNS) {
        shifts.pollFirstEntry();
      }
    }
    sent++;
  }

  /** {@code firstUnsent} is the encoder's number of the first TS packet that has not left. */
  DamageNews restore(DamageNews news, long firstUnsent) {
    List<Loss> losses = new ArrayList<>();
    for (Loss loss : news.losses()) {
      for (long first = loss.firstTs(), last; first <= loss.lastTs(); first = last + 1) {
        Long next = shifts.higherKey(first);
        last = next == null ? loss.lastTs() : Math.min(loss.lastTs(), next - 1);
        losses.add(new Loss(loss.receiver(), restore(first), restore(last), loss.weight()));
      }
    }
    long checked = news.checkedTs() < sent ? restore(news.checkedTs()) : firstUnsent;
    for (long later : shifts.tailMap(news.checkedTs(), false).keySet()) {
      checked = Math.min(checked, restore(later));
    }
    return new DamageNews(
        news.heard(),
        losses,
        Math.min(checked, firstUnsent),
        news.receivers(),
        news.lossRate(),
        news.burst());
  }

  private long restore(long place) {
    Map.Entry<Long, Long> run = shifts.floorEntry(place);
    return run == null ? place : place + run.getValue();
  }
}
