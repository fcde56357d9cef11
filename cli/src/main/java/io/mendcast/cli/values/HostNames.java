package io.mendcast.cli.values;

import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.SystemClock;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.security.Security;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.TypeConversionException;

/**
 * Looks up the hosts that settings name. An address that has been found is kept for the life of the
 * process, so that reloading a config file does not depend on the name server.
 */
public final class HostNames {
  /** The last label is no number, so that a mistyped IP address is not taken for a name. */
  private static final Pattern NAME =
      Pattern.compile("(?=.{1,254}$)(?:[\\w-]{1,63}\\.)*(?!\\d+\\.?$)[\\w-]{1,63}\\.?");

  /** Java cannot read such an IPv6 address until its zone, an interface, has one of its own. */
  private static final Pattern ZONED = Pattern.compile("\\[?([\\p{XDigit}:]+)%([^\\]]+)]?");

  /** Shorter finds a new name sooner; longer spares the name server. */
  private static final Duration RETRY = Duration.ofSeconds(2);

  /** So long may a silent name server hold up the other channels, or the end. */
  private static final Duration SERVICE_PATIENCE = Duration.ofSeconds(1);

  private static final Map<String, LookUp> LOOK_UPS = new HashMap<>();
  private static volatile Duration patience = Duration.ofDays(1);

  /** A well-formed name that has no address now. */
  public static final class Unresolved extends TypeConversionException {
    private static final long serialVersionUID = 1;

    private final String host;

    private Unresolved(String host) {
      super(
          "\"%s\" names an unknown host, which a service would wait for; check its spelling, or give an IP address"
              .formatted(host));
      this.host = host;
    }

    public String host() {
      return host;
    }
  }

  private record LookUp(long startNanos, CompletableFuture<Optional<InetAddress>> answer) {
    boolean isWorthRepeating() {
      return answer.isDone()
          && answer.join().isEmpty()
          && SystemClock.nowNanos() - startNanos >= RETRY.toNanos();
    }
  }

  private HostNames() {}

  /**
   * Suits look-ups to a process that tries them again: a slow one goes on in the background, and
   * the JVM remembers no failure. Call it before anything is looked up.
   */
  public static void expectRetries() {
    Security.setProperty("networkaddress.cache.negative.ttl", "0");
    patience = SERVICE_PATIENCE;
  }

  /**
   * Returns the address of a name or a literal, or nothing if the text is neither.
   *
   * @throws Unresolved if it may have one later
   */
  public static Optional<InetAddress> find(String host) {
    if (NAME.matcher(host).matches()) {
      return Optional.of(lookUp(host).orElseThrow(() -> new Unresolved(host)));
    }
    Optional<InetAddress> address = ask(host);
    Matcher zoned = ZONED.matcher(host);
    if (address.isEmpty()
        && zoned.matches()
        && ask("[" + zoned.group(1) + "]").isPresent()
        && Interfaces.exists(zoned.group(2))) {
      throw new Unresolved(host);
    }
    return address;
  }

  private static Optional<InetAddress> lookUp(String name) {
    LookUp lookUp;
    synchronized (LOOK_UPS) {
      lookUp =
          LOOK_UPS.compute(
              name, (key, last) -> last == null || last.isWorthRepeating() ? start(name) : last);
    }
    long leftNanos = lookUp.startNanos + patience.toNanos() - SystemClock.nowNanos();
    return lookUp
        .answer
        .copy()
        .completeOnTimeout(Optional.empty(), leftNanos, TimeUnit.NANOSECONDS)
        .join();
  }

  /** Nothing can interrupt a look-up, so each has a thread that the process does not wait for. */
  private static LookUp start(String name) {
    CompletableFuture<Optional<InetAddress>> answer = new CompletableFuture<>();
    Thread thread = new Thread(() -> answer.complete(ask(name)), "look-up");
    thread.setDaemon(true);
    thread.start();
    return new LookUp(SystemClock.nowNanos(), answer);
  }

  private static Optional<InetAddress> ask(String host) {
    try {
      return Optional.of(InetAddress.getByName(host));
    } catch (UnknownHostException | IllegalArgumentException e) {
      return Optional.empty();
    }
  }
}
