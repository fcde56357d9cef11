package io.mendcast.sender.unicast;

import io.mendcast.protocol.message.Fallback.Grant;
import io.mendcast.protocol.message.Fallback.Subscribe;
import io.mendcast.sender.egress.Outlet;
import java.net.InetSocketAddress;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;

/**
 * The receivers that have proved their address and ask for a copy of the stream, earliest first.
 */
public final class Subscribers {
  /** The most copies, whatever the air would take. Twice as many receivers are known of. */
  public static final int MAX_COPIES = 64;

  /** They renew every second. */
  private static final long SILENCE_NANOS = 3_500_000_000L;

  private record Heard(Subscribe wish, long nanos) {}

  private final int session;
  private final Outlet outlet;
  private final Cookies cookies = new Cookies();
  private final Map<InetSocketAddress, Heard> byAddress = new LinkedHashMap<>();
  private int limit = 1;

  public Subscribers(int session, Outlet outlet) {
    this.session = session;
    this.outlet = outlet;
  }

  /** Answers a request. While the sender is {@code multicasting}, who hears that needs no copy. */
  public void handle(Subscribe wish, InetSocketAddress from, boolean multicasting, long nowNanos) {
    boolean full = false;
    if (cookies.isValid(wish.cookie(), session, wish.receiver(), from, nowNanos)) {
      if (multicasting && wish.hearsGroup()) {
        byAddress.remove(from);
        return;
      }
      if (byAddress.size() < 2 * MAX_COPIES || byAddress.containsKey(from)) {
        byAddress.put(from, new Heard(wish, nowNanos));
      }
      full = !served().contains(from);
    }
    outlet.sendAnswer(
        new Grant(
            wish.token(), cookies.make(session, wish.receiver(), from, nowNanos), session, full),
        from,
        nowNanos);
  }

  /** Sets how many may have a copy, and forgets those that have fallen silent. */
  public void review(int copies, long nowNanos) {
    limit = Math.min(MAX_COPIES, copies);
    byAddress.values().removeIf(heard -> nowNanos - heard.nanos > SILENCE_NANOS);
  }

  /** Ends the subscription of a receiver that has stopped. */
  public void forget(long receiver) {
    byAddress.values().removeIf(heard -> heard.wish.receiver() == receiver);
  }

  /** Forgets those that hear the group, since the stream goes there again. */
  public void handleResumed() {
    byAddress.values().removeIf(heard -> heard.wish.hearsGroup());
  }

  /** Returns how many ask, whether or not there is room for them. */
  public int size() {
    return byAddress.size();
  }

  public boolean hearNoMulticast() {
    return byAddress.values().stream().noneMatch(heard -> heard.wish.hearsGroup());
  }

  public int limit() {
    return limit;
  }

  public List<InetSocketAddress> served() {
    return byAddress.keySet().stream().limit(limit).toList();
  }

  /** Returns how many have timed a trial by multicast. */
  public long timed(int trial) {
    return byAddress.values().stream()
        .filter(heard -> heard.wish.trial() == trial && heard.wish.multicastKbps() > 0)
        .count();
  }

  /**
   * Returns the middle one of the rates at which a trial came, in bit/s; 0 if nobody has timed it.
   */
  public double trialRate(int trial, ToIntFunction<Subscribe> kbps) {
    int[] rates =
        byAddress.values().stream()
            .map(Heard::wish)
            .filter(wish -> wish.trial() == trial)
            .mapToInt(kbps)
            .filter(rate -> rate > 0)
            .sorted()
            .toArray();
    return rates.length == 0 ? 0 : 1000.0 * rates[(rates.length - 1) / 2];
  }
}
