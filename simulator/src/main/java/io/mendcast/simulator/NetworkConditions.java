package io.mendcast.simulator;

import io.mendcast.selection.loss.LossModel;
import java.time.Duration;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * The path between the sender and each receiver.
 *
 * @param loss makes each receiver's losses of datagrams from the group
 * @param delay one way
 * @param jitter each datagram is held up to this much longer, in order
 * @param reordering the share of datagrams that are held 10 ms longer, and overtaken
 * @param feedbackLoss the share of reports, and of all other unicast datagrams, that are lost
 * @param bottleneck the sender's own link
 * @param accessPoint what the receivers are behind, unless they are on the wire
 */
public record NetworkConditions(
    Loss loss,
    Duration delay,
    Duration jitter,
    double reordering,
    double feedbackLoss,
    Bottleneck bottleneck,
    @Nullable AccessPoint accessPoint) {
  /** The one-way delay of a LAN, hosts included. */
  public static final Duration LAN_DELAY = Duration.ofMillis(1);

  /** Makes a network whose links never fill. */
  public NetworkConditions(
      Loss loss, Duration delay, Duration jitter, double reordering, double feedbackLoss) {
    this(loss, delay, jitter, reordering, feedbackLoss, Bottleneck.NONE, null);
  }

  /** Returns the same network, with a rate and a queue on the sender's link. */
  public NetworkConditions withLink(double bitsPerSecond, Duration queue) {
    return new NetworkConditions(
        loss,
        delay,
        jitter,
        reordering,
        feedbackLoss,
        new Bottleneck(bitsPerSecond, queue),
        accessPoint);
  }

  /** Returns the same network, with the receivers behind an access point. */
  public NetworkConditions behind(AccessPoint point) {
    return new NetworkConditions(loss, delay, jitter, reordering, feedbackLoss, bottleneck, point);
  }

  /** A source of loss patterns. */
  public interface Loss {
    /** Returns a receiver's channel. All receivers of a run get the same seed. */
    LossModel.Channel channel(int receiver, long seed);

    /** Returns losses that follow one model, independently at each receiver. */
    static Loss of(LossModel model) {
      return (receiver, seed) ->
          model.channel(new SplittableRandom(seed * 1_000_003 + receiver).nextLong());
    }
  }

  /** Returns a LAN that loses datagrams to the receivers, and no feedback. */
  public static NetworkConditions lan(Loss loss) {
    return new NetworkConditions(loss, LAN_DELAY, Duration.ZERO, 0, 0);
  }
}
