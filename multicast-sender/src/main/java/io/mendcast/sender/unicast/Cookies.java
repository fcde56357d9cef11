package io.mendcast.sender.unicast;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.HashFunction;
import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.security.SecureRandom;

/**
 * Tells a request from one with a forged source address, and keeps no state for either. A cookie is
 * a keyed hash that is sent only to the address that it is for.
 */
public final class Cookies {
  /** A cookie is valid in the period in which it was made, and in the next. */
  static final long PERIOD_NANOS = 30_000_000_000L;

  private final HashFunction keyedHash;

  public Cookies() {
    // Not from the sender's seed, since the session id gives half of that away.
    SecureRandom random = new SecureRandom();
    keyedHash = Hashing.sipHash24(random.nextLong(), random.nextLong());
  }

  public long make(int session, long receiver, InetSocketAddress from, long nowNanos) {
    InetAddress host = from.getAddress();
    Hasher hasher = keyedHash.newHasher().putLong(Math.floorDiv(nowNanos, PERIOD_NANOS));
    hasher.putInt(session).putLong(receiver).putInt(from.getPort());
    hasher.putBytes(host != null ? host.getAddress() : from.getHostString().getBytes(UTF_8));
    return hasher.hash().asLong();
  }

  public boolean isValid(
      long cookie, int session, long receiver, InetSocketAddress from, long nowNanos) {
    return cookie == make(session, receiver, from, nowNanos)
        || cookie == make(session, receiver, from, nowNanos - PERIOD_NANOS);
  }
}
