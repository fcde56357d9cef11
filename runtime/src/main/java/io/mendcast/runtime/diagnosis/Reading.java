package io.mendcast.runtime.diagnosis;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.paths.PathHealth;
import io.mendcast.runtime.channel.ChannelTotals;
import io.mendcast.runtime.channel.Intake;
import io.mendcast.runtime.channel.PathStatus;
import io.mendcast.sender.view.SenderView;
import io.mendcast.transport.socket.Addresses;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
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

  /** Says which interface is down, and which of several paths is of no use. */
  List<Finding> linkFindings() {
    List<Finding> findings = new ArrayList<>();
    List<PathStatus> paths = totals.paths();
    String down = intake.linkProblem();
    boolean covered =
        paths.stream().anyMatch(path -> path.linkProblem() == null)
            && paths.stream().anyMatch(path -> Objects.equals(path.linkProblem(), down));
    if (down != null && !covered) {
      findings.add(Cause.NETWORK_DOWN.says("The interface " + down));
    }
    for (PathStatus path : intake.ended() ? List.<PathStatus>of() : paths) {
      ofPath(path).ifPresent(finding -> findings.add(finding.about("the path " + path.name())));
    }
    return findings;
  }

  private Optional<Finding> ofPath(PathStatus path) {
    if (path.state() == PathHealth.State.DEAD) {
      return Optional.of(
          Cause.PATH_DEAD.says("The path " + path.name() + " is dead: " + whyDead(path)));
    }
    long lagMillis = path.health().lagNanos() / 1_000_000;
    Beacon beacon = intake.beacon();
    return beacon == null || lagMillis < beacon.latencyMillis()
        ? Optional.empty()
        : Optional.of(
            Cause.PATH_LATE.says(
                "The path %s comes %d ms after the fastest, which is too late to play; give the sender a --latency well above that"
                    .formatted(path.name(), lagMillis)));
  }

  private String whyDead(PathStatus path) {
    if (path.linkProblem() != null) {
      return path.linkProblem();
    }
    if (view != null) {
      return "receivers get nothing by it; check its cables and switches";
    }
    InetSocketAddress sender = path.health().sender();
    return "nothing comes by it"
        + (sender == null ? "" : " from " + Addresses.format(sender))
        + (path.filtered()
            ? "; if it shares a network with another, set Linux's rp_filter to 2 for it"
            : "; check its cables and switches, and the sender's --interface");
  }

  /** Returns the words for a source that is silent. */
  String nothingHeard(String causes) {
    return "Nothing heard from " + intake.source() + " for " + Words.time(silence) + "; " + causes;
  }
}
