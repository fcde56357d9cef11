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

  /** An outage reaches back over every run, so further parts of a loss are joined to the last. */
  private static final int MAX_PARTS = 8;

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
      losses.addAll(restore(loss));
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

  private List<Loss> restore(Loss loss) {
    List<Loss> parts = new ArrayList<>();
    long first = loss.firstTs();
    long shift = restore(first) - first;
    for (Map.Entry<Long, Long> run : shifts.subMap(first, false, loss.lastTs(), true).entrySet()) {
      addPart(parts, loss, first + shift, run.getKey() - 1 + shift);
      first = run.getKey();
      shift = run.getValue();
    }
    addPart(parts, loss, first + shift, loss.lastTs() + shift);
    return parts;
  }

  private static void addPart(List<Loss> parts, Loss whole, long first, long last) {
    if (parts.size() == MAX_PARTS) {
      Loss before = parts.remove(MAX_PARTS - 1);
      first = Math.min(first, before.firstTs());
      last = Math.max(last, before.lastTs());
    }
    parts.add(new Loss(whole.receiver(), first, last, whole.weight()));
  }

  private long restore(long place) {
    Map.Entry<Long, Long> run = shifts.floorEntry(place);
    return run == null ? place : place + run.getValue();
  }
}
