package io.mendcast.protocol.peers;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Message;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Chooses where a receiver or a proxy sends its feedback: to the first address of a list that
 * answers hellos and reaches a sender. It goes on greeting the earlier ones, to return to them.
 */
public final class Upstreams {
  /** The most addresses in a list. */
  public static final int MAX_ADDRESSES = 16;

  /** So many hellos in a row without a good answer, this far apart, give an address up. */
  private static final int MAX_MISSES = 4;

  private static final long RETRY_NANOS = 100_000_000;

  /** A good answer is trusted this long. */
  private static final long TRUST_NANOS = 500_000_000;

  private final Supplier<List<InetSocketAddress>> addresses;
  private final long speaker;
  private final boolean proxy;
  private final BiConsumer<Message, InetSocketAddress> out;

  /** Past the end of the list when none answers. */
  private int current;

  private int misses;
  private @Nullable Welcome welcome;
  private List<Integer> path = List.of();
  private long trustedUntilNanos;
  private long helloNanos;
  private long returnNanos = Engine.NEVER;

  /**
   * A proxy checks twice a second. A receiver checks when it reports, and on a proxy every second.
   */
  public Upstreams(
      Supplier<List<InetSocketAddress>> addresses,
      long speaker,
      boolean proxy,
      BiConsumer<Message, InetSocketAddress> out) {
    this.addresses = addresses;
    this.speaker = speaker;
    this.proxy = proxy;
    this.out = out;
    helloNanos = proxy ? 0 : Engine.NEVER;
  }

  /** Returns the address in use, or null if none is left. */
  public @Nullable InetSocketAddress current() {
    List<InetSocketAddress> list = addresses.get();
    return current < list.size() ? list.get(current) : null;
  }

  /** Returns whether the address in use has said that it reaches a sender. */
  public boolean isConnected() {
    return welcome != null;
  }

  /** Returns whether the address in use is a proxy, as it is taken to be until it answers. */
  public boolean isProxy() {
    return current() != null && (welcome == null || welcome.proxy());
  }

  /** Returns the proxies above, as far as they are known, even if they reach no sender. */
  public List<Integer> path() {
    return path;
  }

  /** Notes that feedback went to the address in use. */
  public void used(long nowNanos) {
    if (misses == 0 && nowNanos >= trustedUntilNanos && current() != null) {
      helloNanos = Math.min(helloNanos, nowNanos);
    }
  }

  /**
   * Tells whether a welcome comes from the port that its hello went to. The address may differ,
   * since a host with several answers from the one that its route picks.
   */
  public boolean mayHaveSent(Welcome answer, InetSocketAddress from) {
    List<InetSocketAddress> list = addresses.get();
    return answer.token() < list.size() && list.get(answer.token()).getPort() == from.getPort();
  }

  /** Takes an answer. Returns false if it shows that the address leads back to this proxy. */
  public boolean handleWelcome(Welcome answer, long nowNanos) {
    int index = answer.token();
    if (index > current || index >= addresses.get().size()) {
      return true;
    }
    boolean loop =
        answer.path().contains((int) speaker) || answer.path().size() >= Welcome.MAX_DEPTH;
    if (answer.connected() && !loop) {
      if (index < current) {
        moveTo(index, nowNanos);
      }
      welcome = answer;
      misses = 0;
      trustedUntilNanos = nowNanos + TRUST_NANOS;
      helloNanos =
          proxy
              ? trustedUntilNanos
              : answer.proxy() ? trustedUntilNanos + TRUST_NANOS : Engine.NEVER;
    } else if (index == current) {
      welcome = null;
    }
    if (index == current || current() == null) {
      path = loop ? List.of() : answer.path();
    }
    return !loop;
  }

  /** Returns when to call {@link #handleWake}. */
  public long nextWakeNanos() {
    return Math.min(helloNanos, returnNanos);
  }

  /** Sends the hellos that are due. */
  public void handleWake(long nowNanos) {
    if (nowNanos >= helloNanos && misses >= MAX_MISSES) {
      moveTo(current + 1, nowNanos);
    }
    if (nowNanos >= helloNanos) {
      misses++;
      helloNanos = nowNanos + RETRY_NANOS;
      if (current() == null && !proxy) {
        helloNanos = Engine.NEVER;
      }
      greet(current, false);
    }
    if (nowNanos >= returnNanos) {
      returnNanos = nowNanos + returnIntervalNanos();
      for (int index = 0; index < current; index++) {
        greet(index, false);
      }
    }
  }

  /** Tells the address in use that this speaker stops. */
  public void sayGoodbye() {
    InetSocketAddress to = current();
    for (int copy = 0; to != null && copy < Hello.GOODBYE_COPIES; copy++) {
      out.accept(Hello.goodbye(speaker, proxy), to);
    }
  }

  private void moveTo(int index, long nowNanos) {
    greet(current, true);
    int moved = Math.min(index, addresses.get().size());
    if (moved != current) {
      path = List.of();
    }
    current = moved;
    misses = 0;
    welcome = null;
    returnNanos =
        current == 0 ? Engine.NEVER : Math.min(returnNanos, nowNanos + returnIntervalNanos());
  }

  /**
   * A proxy with no upstream leaves its children unheard, so it tries more often. The interval
   * differs by speaker, or two proxies that prefer each other would always switch at once.
   */
  private long returnIntervalNanos() {
    long intervalNanos = proxy && current() == null ? RETRY_NANOS : 2 * TRUST_NANOS;
    return intervalNanos - Math.floorMod(speaker, intervalNanos / 4);
  }

  private void greet(int index, boolean leaving) {
    List<InetSocketAddress> list = addresses.get();
    if (index < list.size()) {
      out.accept(new Hello(speaker, index, proxy, leaving), list.get(index));
    }
  }
}
