package io.mendcast.sender.egress;

import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.steering.DamageNews;
import io.mendcast.sender.budget.PacedLink;

/**
 * The rate at which large frames leave, in bit/s. Still slides hardly use the link, so only the
 * large frames themselves show what it takes. The rate therefore changes with each of them: it is
 * halved when one arrives damaged, and otherwise grows a little.
 */
final class FramePace {
  /** The fastest, in times the encoder's ceiling. More would shorten the wait on a fast wire. */
  private static final double MAX_SPEED = 4;

  /** Less on Wi-Fi, where an access point has to keep all that comes between two beacons. */
  private static final double RADIO_SPEED = 1.5;

  /** Damage may have other causes, so it lowers the rate to no less than this. */
  private static final double MIN_SPEED = 0.75;

  /** More finds a better link sooner, and overloads the present one further. */
  private static final double GROWTH = 1.1;

  /** A frame takes this share of a link whose rate is known. The rest is for its repair. */
  private static final double LINK_SHARE = 0.8;

  private final PacedLink link;
  private final double ceiling;
  private double rate;

  /** The TS packets of the last large frame, until it is known to be damaged. */
  private long firstTs;

  private long endTs;

  FramePace(PacedLink link, double ceiling) {
    this.link = link;
    this.ceiling = ceiling;
    rate = MAX_SPEED * ceiling;
  }

  /** Takes the places of a large frame's TS packets, in the encoder's order. */
  void handleFrame(long first, long end) {
    rate = Math.min(MAX_SPEED * ceiling, endTs > firstTs ? GROWTH * rate : rate);
    firstTs = first;
    endTs = end;
  }

  void handleNews(DamageNews news) {
    for (DamageNews.Loss loss : news.losses()) {
      if (loss.weight() >= 1 && loss.lastTs() >= firstTs && loss.firstTs() < endTs) {
        rate = Math.max(MIN_SPEED * ceiling, rate() / 2);
        firstTs = Long.MAX_VALUE;
      }
    }
  }

  double rate() {
    double linkRate =
        Packet.MAX_PAYLOAD_BYTES * 8e9 / (double) link.groupNanos(Packet.MAX_PAYLOAD_BYTES);
    double most =
        Math.min(LINK_SHARE * linkRate, link.costs().radio() ? RADIO_SPEED * ceiling : rate);
    // The link's own estimate grows back untested, so what it has once shown is kept.
    rate = Math.min(rate, Math.max(MIN_SPEED * ceiling, most));
    return Math.min(rate, most);
  }

  /** Returns whether nothing has shown a limit, so that a frame may begin with a burst. */
  boolean isFastest() {
    return rate() == MAX_SPEED * ceiling;
  }
}
