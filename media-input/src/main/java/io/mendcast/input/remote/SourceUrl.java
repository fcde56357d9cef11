package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.net.HostAndPort;
import io.mendcast.text.FileNames;
import io.mendcast.text.Secrets;
import java.io.IOException;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A URL as a user pastes it, whose password may hold any character, raw or percent-encoded.
 *
 * @param login the user and the password, percent-encoded where need be, or empty
 * @param rest all from the host on
 */
record SourceUrl(String scheme, String login, String rest) {
  /** A host and a port, and then the end or a path. A port of one digit is taken for no port. */
  private static final Pattern ADDRESS =
      Pattern.compile("(\\[[\\w:.%]+]|[\\p{L}\\p{N}._-]+)(:\\d{2,5})?(?=[/?]|\\z)");

  /** A host that a piece of a password is unlikely to pass for. */
  private static final Pattern SURE_HOST =
      Pattern.compile("\\[.*]|localhost|\\d+(\\.\\d+){3}|[\\w.-]+\\.[a-z]{2,}");

  private static final Pattern ESCAPE = Pattern.compile("%(\\p{XDigit}{2})");

  /** Shorter secrets are not hidden wherever they occur, since they would garble plain words. */
  private static final int MIN_SECRET_CHARS = 4;

  /**
   * Returns the ways to read a URL, to be tried in turn while the server refuses the password.
   * There are two if the password has such a thing as %41, which may or may not mean A.
   */
  static List<SourceUrl> readings(String text) {
    return readings(text, true);
  }

  private static List<SourceUrl> readings(String text, boolean pasted) {
    int colon = text.indexOf("://");
    String scheme = text.substring(0, colon).toLowerCase(Locale.ROOT);
    String body = text.substring(colon + 3);
    // SRT and RIST have no login, and an @ there marks an address to listen on.
    int at = scheme.equals("srt") || scheme.equals("rist") ? -1 : endOfLogin(body, pasted);
    String login = body.substring(0, Math.max(0, at));
    String rest =
        encode(body.substring(at + 1), scheme.startsWith("http") ? "\r\n\0 \"" : "\r\n\0");
    String reserved = "@/?#[]\\'\" \t\r\n\0";
    SourceUrl decoded =
        new SourceUrl(
            scheme, encode(login.replaceAll("%(?!\\p{XDigit}{2})", "%25"), reserved), rest);
    SourceUrl literal = new SourceUrl(scheme, encode(login, "%" + reserved), rest);
    return decoded.equals(literal) ? List.of(decoded) : List.of(decoded, literal);
  }

  /** Returns the URL for ffmpeg. Its RTMP client, unlike the others, does not decode a login. */
  String text() {
    String given = scheme.startsWith("rtmp") ? encode(decode(login), "/?#\r\n\0") : login;
    return scheme + "://" + (login.isEmpty() ? "" : given + "@") + rest;
  }

  /** Returns the URL with no login, and with only the characters that HTTP allows. */
  String plainText() {
    StringBuilder text = new StringBuilder(scheme + "://");
    for (byte each : FileNames.bytes(rest)) {
      text.append(each > ' ' && each < 0x7F ? Character.toString(each) : "%%%02X".formatted(each));
    }
    return text.toString();
  }

  /** Returns the two, with one character for each byte, or nothing if there is no login. */
  List<String> userAndPassword() {
    return Stream.of((login.contains(":") ? login : login + ":").split(":", 2))
        .filter(unused -> !login.isEmpty())
        .map(part -> new String(FileNames.bytes(decode(part)), ISO_8859_1))
        .toList();
  }

  SourceUrl withoutLogin() {
    return new SourceUrl(scheme, "", rest);
  }

  HostAndPort hostAndPort() throws IOException {
    try {
      return HostAndPort.fromString(address());
    } catch (IllegalArgumentException e) {
      throw new IOException("its host or port is malformed", e);
    }
  }

  /** Returns where a redirect or a link leads. The login goes to the same server only. */
  SourceUrl leadingTo(String link) throws IOException {
    String absolute = isCamera() ? link : new URL(new URL(plainText()), link).toString();
    String protocol = isCamera() ? "RTSP" : "HTTP";
    if (!absolute.matches("(?is)" + protocol + "s?://.+")) {
      throw new IOException("it leads to something other than " + protocol);
    }
    SourceUrl next = readings(absolute, false).get(0);
    SourceUrl withOwn = new SourceUrl(next.scheme, login, next.rest);
    return next.login.isEmpty() && withOwn.isOnServerOf(this) ? withOwn : next;
  }

  /** Tells whether both have the same login for the same server. */
  boolean isOnServerOf(SourceUrl other) {
    return scheme.equals(other.scheme)
        && login.equals(other.login)
        && address().equalsIgnoreCase(other.address());
  }

  /** Tells whether Java makes its connections, and makes them with TLS. */
  boolean hasTls() {
    return scheme.equals("https") || scheme.equals("rtsps");
  }

  boolean hasSecret() {
    return !toString().equals(text());
  }

  boolean isCamera() {
    return scheme.startsWith("rtsp");
  }

  boolean isHttp() {
    return scheme.startsWith("http");
  }

  /** Hides its secrets in a line of ffmpeg's log, where they may also stand by themselves. */
  String hideIn(String line) {
    String hidden = Secrets.hide(line.replace(text(), Secrets.hideUrl(text())));
    List<String> secrets = new ArrayList<>(List.of(login.substring(login.indexOf(':') + 1)));
    secrets.add(decode(secrets.get(0)));
    String shown = Secrets.hideUrl(text());
    for (String piece : rest.split("[/?&= ]", -1)) {
      if (!shown.contains(piece)) {
        secrets.add(piece);
      }
    }
    for (String secret : secrets) {
      hidden = secret.length() < MIN_SECRET_CHARS ? hidden : hidden.replace(secret, "***");
    }
    return hidden;
  }

  @Override
  public String toString() {
    return Secrets.hideUrl(text());
  }

  private String address() {
    return rest.replaceFirst("(?s)[/?#].*", "");
  }

  /**
   * Returns where the @ is that ends the login, or -1. A raw / ? or # in a pasted password misleads
   * the standard's reading, so each later @ is weighed too. The first that gives the likeliest
   * address wins.
   */
  private static int endOfLogin(String body, boolean pasted) {
    int best = body.replaceFirst("(?s)[/?#].*", "").lastIndexOf('@');
    if (!pasted || !body.matches("(?s)[^/?#]*:.*") || body.startsWith("[")) {
      return best;
    }
    for (int at = body.indexOf('@', best + 1); at >= 0; at = body.indexOf('@', at + 1)) {
      int toBeat = likelihood(body, best);
      boolean inQuery = toBeat > 0 && body.substring(0, at).matches("(?s).*[?&][\\w-]+=[^&]*");
      best = !inQuery && likelihood(body, at) > toBeat ? at : best;
    }
    return best;
  }

  /** Rates what follows an @ as an address, from 0 for none. */
  private static int likelihood(String body, int at) {
    Matcher address = ADDRESS.matcher(body).region(at + 1, body.length());
    if (!address.lookingAt()) {
      return 0;
    }
    if (SURE_HOST.matcher(address.group(1)).matches()) {
      return 3;
    }
    return address.group(2) == null ? 1 : 2;
  }

  private static String encode(String text, String characters) {
    StringBuilder encoded = new StringBuilder();
    for (int at = 0; at < text.length(); at++) {
      char each = text.charAt(at);
      encoded.append(characters.indexOf(each) < 0 ? each : "%%%02X".formatted((int) each));
    }
    return encoded.toString();
  }

  private static String decode(String text) {
    String bytes =
        ESCAPE
            .matcher(new String(FileNames.bytes(text), ISO_8859_1))
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(escape.group(1), 16))));
    return FileNames.text(bytes.getBytes(ISO_8859_1));
  }
}
