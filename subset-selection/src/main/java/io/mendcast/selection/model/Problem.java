package io.mendcast.selection.model;

import java.util.List;

/**
 * One round's question: who lacks what.
 *
 * @param maxSpan a new subset lies within this many consecutive packets
 * @param sampled whether the receivers stand for others who were not heard. Subsets are then whole
 *     prefixes, since one fitted to a sample serves the rest worse.
 */
public record Problem(
    DamageModel damage,
    List<Losses> receivers,
    List<Codeword> codewords,
    int maxSpan,
    boolean sampled) {
  /** Returns a first round in which every receiver was heard. */
  public static Problem of(DamageModel damage, List<Losses> receivers) {
    return new Problem(damage, receivers, List.of(), Integer.MAX_VALUE, false);
  }
}
