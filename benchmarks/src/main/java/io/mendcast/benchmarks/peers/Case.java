package io.mendcast.benchmarks.peers;

import io.mendcast.benchmarks.lab.Audience;
import io.mendcast.selection.loss.LossModel;
import java.util.Collections;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The conditions that every tool of a comparison meets.
 *
 * @param capPercent how much faster than the stream as plain UDP the sender's link is; 0 for no cap
 * @param inRoom whether the receivers are the stations of {@link Audience#ROOM}
 */
record Case(int capPercent, int latencyMillis, int receivers, boolean bursty, boolean inRoom) {
  static final Case ROOM = new Case(0, 1000, Audience.ROOM.losses().size(), false, true);

  private static final double LOSS = 0.05;
  private static final double BURST_PACKETS = 4;
  private static final Pattern NAME =
      Pattern.compile(
          "(?:ample|cap([1-9]\\d{0,2}))-([1-9]\\d{1,3})ms-([1-9]\\d?)-(independent|bursty)");

  /** The reverse of {@link #name}. */
  static Case named(String name) {
    if (name.equals(ROOM.name())) {
      return ROOM;
    }
    Matcher parts = NAME.matcher(name);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "\"%s\" is not a case; write it like room, ample-1000ms-8-independent or cap8-200ms-16-bursty"
              .formatted(name));
    }
    return new Case(
        parts.group(1) == null ? 0 : Integer.parseInt(parts.group(1)),
        Integer.parseInt(parts.group(2)),
        Integer.parseInt(parts.group(3)),
        parts.group(4).equals("bursty"),
        false);
  }

  String name() {
    String link = capped() ? "cap" + capPercent : "ample";
    return inRoom ? "room" : link + "-" + latencyMillis + "ms-" + receivers + "-" + lossName();
  }

  String lossName() {
    return bursty ? "bursty" : "independent";
  }

  Audience audience() {
    LossModel loss = new LossModel(LOSS, bursty ? BURST_PACKETS : 1);
    return inRoom ? Audience.ROOM : new Audience(Collections.nCopies(receivers, loss), null);
  }

  boolean capped() {
    return capPercent > 0;
  }

  Case uncapped() {
    return new Case(0, latencyMillis, receivers, bursty, inRoom);
  }

  /** Returns the capped link's rate, as a multiple of the stream's as plain UDP. */
  double linkShare() {
    return 1 + capPercent / 100.0;
  }

  /** Returns the share for repair that the cap leaves a tool with so long a header. */
  double roomForRepair(int headerBytes) {
    return Math.max(0, linkShare() * Feed.FRAME_BYTES / (Feed.FRAME_BYTES + headerBytes) - 1);
  }
}
