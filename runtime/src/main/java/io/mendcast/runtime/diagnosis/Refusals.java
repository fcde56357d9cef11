package io.mendcast.runtime.diagnosis;

import io.mendcast.protocol.wire.Rejection.Reason;
import java.util.List;

/** Says why datagrams are rejected. */
final class Refusals {
  private Refusals() {}

  static List<Finding> of(List<Reason> reasons) {
    return reasons.stream()
        .map(each -> causeOf(each).says("Ignoring datagrams " + explain(each)).about(each.name()))
        .toList();
  }

  private static Cause causeOf(Reason reason) {
    return switch (reason) {
      case SEALED, NOT_SEALED, OTHER_KEY -> Cause.WRONG_KEY;
      case OTHER_VERSION, OTHER_GROUP, OUTDATED -> Cause.DATAGRAMS_REFUSED;
      case STRAY, DAMAGED, UNKNOWN_TYPE, REPLAYED, DOUBTFUL -> Cause.STRAY_DATAGRAMS;
    };
  }

  private static String explain(Reason reason) {
    return switch (reason) {
      case STRAY -> "that are not Mendcast's; give the other program its own group or port";
      case OTHER_VERSION -> "of another wire version; run the same release on every host";
      case DAMAGED -> "that are damaged; if it goes on, check the link";
      case UNKNOWN_TYPE -> "of a kind that only a later release knows; upgrade to use them";
      case SEALED ->
          "that are sealed with a key, since this end has none; give --key-file, with the same"
              + " file as on the other hosts";
      case NOT_SEALED -> "that are sent without a key; give every host the same --key-file";
      case OTHER_KEY ->
          "that are sealed with another key, or forged; give every host the same --key-file";
      case OTHER_GROUP ->
          "that were sealed for another group: someone copies them here. If a relay of yours does,"
              + " give that group as --sent-to";
      case REPLAYED -> "that came before: the network doubles them, or someone replays them";
      case DOUBTFUL ->
          "for a moment, in case they are a replay: their sender's clock differs from this host's";
      case OUTDATED ->
          "that are older than the live sender's: a replay, or a second sender with a slow clock";
    };
  }
}
