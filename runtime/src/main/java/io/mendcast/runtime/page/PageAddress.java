package io.mendcast.runtime.page;

import com.google.common.net.InetAddresses;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a private page is: a port of the loopback interface, and a folder that is a secret. */
public record PageAddress(int port, String secret) {
  private static final int SECRET_BYTES = 16;
  private static final int MAX_PORT = 65_535;
  private static final Pattern LINE = Pattern.compile("([1-9]\\d{0,4}) ([0-9a-f]{32})\n");

  /** Draws a new secret, for the port or else for any free one. */
  public static PageAddress draw(@Nullable Integer port) throws IOException {
    byte[] secret = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(secret);
    return new PageAddress(
        port != null ? port : Addresses.freeOnLoopback().getPort(),
        HexFormat.of().formatHex(secret));
  }

  /** Reads what {@link #line} has written, and returns nothing for any other text. */
  static Optional<PageAddress> parse(String text) {
    Matcher line = LINE.matcher(text);
    return line.matches() && Integer.parseInt(line.group(1)) <= MAX_PORT
        ? Optional.of(new PageAddress(Integer.parseInt(line.group(1)), line.group(2)))
        : Optional.empty();
  }

  public InetSocketAddress socket() {
    return new InetSocketAddress(InetAddresses.forString("127.0.0.1"), port);
  }

  public String url() {
    return "http://" + Addresses.format(socket()) + folder();
  }

  String folder() {
    return "/" + secret + "/";
  }

  String line() {
    return port + " " + secret + "\n";
  }
}
