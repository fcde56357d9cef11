package io.mendcast.runtime.diagnosis;

import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.Intake;
import io.mendcast.sender.view.SenderView;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The facts of a running channel at one moment.
 *
 * @param earlier the totals of about ten seconds before
 * @param silence how long its input, or its sender, has not been heard
 * @param idle how long a receiver's sender has had no new packet
 * @param stall how long the input or the sender has had packets, while none came out here
 * @param blank how long a sender's stream has had neither pictures nor sound, if it ever had any
 */
public record Reading(
    Figures recent,
    ChannelTotals totals,
    ChannelTotals earlier,
    Intake intake,
    @Nullable SenderView view,
    Duration silence,
    Duration idle,
    Duration stall,
    Duration blank) {
  /** What has not moved for this long counts as stopped. */
  static final Duration STOPPED = Duration.ofSeconds(3);

  /** Returns how long the stream has been missing at its source, unless that has ended. */
  public long silentSeconds() {
    return intake.ended() ? 0 : Math.max(silence.toSeconds(), idle.toSeconds());
  }

  boolean isSilent() {
    return silence.compareTo(STOPPED) >= 0;
  }

  boolean isIdle() {
    return idle.compareTo(STOPPED) >= 0;
  }

  /** Tells whether the stream leaves a sender, or is played by a receiver. */
  boolean isFlowing() {
    return recent.bitsPerSecond() != null && recent.bitsPerSecond() > 0;
  }

  /** Returns the words for a source that is silent. */
  String nothingHeard(String causes) {
    return "Nothing heard from " + intake.source() + " for " + Words.time(silence) + "; " + causes;
  }
}
