package io.mendcast.protocol.steering;

import java.util.List;

/**
 * What receivers lack for good. Places in the stream are counted in TS packets from its start.
 *
 * @param heard whether the sender listens to reports at all
 * @param losses those that repair has given up since the last news
 * @param checkedTs everyone has had the chance to report on the TS packets before this one, and
 *     repair has finished with them
 * @param receivers how many there are, at any depth
 * @param lossRate the share of datagrams that stay lost, measured or assumed
 * @param burst how many are lost in a row, on average
 */
public record DamageNews(
    boolean heard,
    List<Loss> losses,
    long checkedTs,
    double receivers,
    double lossRate,
    double burst) {
  /** Nobody can report. */
  public static final DamageNews NONE = new DamageNews(false, List.of(), 0, 0, 0, 1);

  /**
   * A run of TS packets that one receiver lacks.
   *
   * @param weight how many receivers it stands for; less than 1 for one that is beyond help
   */
  public record Loss(long receiver, long firstTs, long lastTs, double weight) {}
}
