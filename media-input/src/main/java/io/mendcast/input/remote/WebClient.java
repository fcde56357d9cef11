package io.mendcast.input.remote;

import com.google.common.base.Splitter;
import com.google.common.net.HostAndPort;
import java.io.IOException;
import java.net.Authenticator;
import java.net.CookieManager;
import java.net.HttpCookie;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.PasswordAuthentication;
import java.net.Proxy;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import javax.net.ssl.HttpsURLConnection;
import org.jspecify.annotations.Nullable;

/** Fetches an HTTP URL and what it leads to, with its password, cookies and the user's proxy. */
final class WebClient {
  static final int MAX_HOPS = 8;

  private static final int MAX_COOKIES = 100;

  static {
    // Java would keep a proxy's password from it where the request is for a tunnel.
    System.getProperties().putIfAbsent("jdk.http.auth.tunneling.disabledSchemes", "");
  }

  /** A server's answer with a status of error. */
  static final class ErrorStatus extends IOException {
    private static final long serialVersionUID = 1;

    ErrorStatus(int status, String words) {
      super("the server answers " + status + " " + words);
    }
  }

  /** An answer that is not HTTP, such as that of an old radio server. */
  static final class NotHttp extends IOException {
    private static final long serialVersionUID = 1;

    NotHttp() {
      super("the server's answer is not HTTP");
    }
  }

  private final SourceUrl origin;
  private final Trust trust;
  private final Map<String, String> variables;
  private final Login login;
  private final CookieManager cookies = new CookieManager(null, WebClient::takesCookie);

  WebClient(SourceUrl origin, Trust trust, Map<String, String> variables) {
    this.origin = origin;
    this.trust = trust;
    this.variables = variables;
    login = new Login(origin);
  }

  SourceUrl origin() {
    return origin;
  }

  /** Follows redirects to an answer of success, for the bytes that a Range header names. */
  Response get(SourceUrl first, Optional<String> range) throws IOException {
    SourceUrl url = first;
    for (int hops = 0; hops < MAX_HOPS; hops++) {
      trust.admit(url);
      HttpURLConnection http = askWithLogin(url, range);
      int status = http.getResponseCode();
      if (status / 100 == 2) {
        return new Response(url, http);
      }
      String location = http.getHeaderField("Location");
      String words = String.valueOf(http.getResponseMessage()).replaceAll("\\p{Cntrl}", "?");
      http.disconnect();
      if (status / 100 != 3 || location == null) {
        throw status < 0 ? new NotHttp() : new ErrorStatus(status, words);
      }
      url = url.leadingTo(location);
    }
    throw new IOException("it leads to another URL too often");
  }

  private HttpURLConnection askWithLogin(SourceUrl url, Optional<String> range) throws IOException {
    Login its = url.isOnServerOf(origin) ? login : new Login(url);
    // The first 401 may be for no password, or for an old nonce.
    for (int tries = 0; tries < 2; tries++) {
      HttpURLConnection http = ask(url, range, its);
      if (http.getResponseCode() != HttpURLConnection.HTTP_UNAUTHORIZED) {
        return http;
      }
      List<String> challenges = new ArrayList<>();
      for (int at = 1; http.getHeaderField(at) != null; at++) {
        if ("WWW-Authenticate".equalsIgnoreCase(http.getHeaderFieldKey(at))) {
          challenges.add(http.getHeaderField(at));
        }
      }
      http.disconnect();
      if (!its.learn(challenges)) {
        break;
      }
    }
    throw url.isOnServerOf(origin) ? new PasswordRefused() : new PasswordRefused(url);
  }

  private HttpURLConnection ask(SourceUrl url, Optional<String> range, Login its)
      throws IOException {
    try {
      URL target = new URL(url.plainText());
      HttpURLConnection http = connection(target);
      if (http instanceof HttpsURLConnection https) {
        https.setSSLSocketFactory(trust.sockets());
      }
      http.setConnectTimeout(Relay.TIMEOUT_MILLIS);
      http.setReadTimeout(Relay.TIMEOUT_MILLIS);
      http.setInstanceFollowRedirects(false);
      http.setRequestProperty("User-Agent", "Mendcast");
      http.setRequestProperty("Accept", "*/*");
      http.setRequestProperty("Connection", "close");
      range.ifPresent(value -> http.setRequestProperty("Range", value));
      its.authorization("GET", target.getFile().isEmpty() ? "/" : target.getFile())
          .ifPresent(value -> http.setRequestProperty("Authorization", value));
      URI place = new URI(url.scheme(), target.getAuthority(), target.getPath(), null, null);
      List<String> due = cookies.get(place, Map.of()).getOrDefault("Cookie", List.of());
      if (!due.isEmpty()) {
        http.setRequestProperty("Cookie", String.join("; ", due));
      }
      http.getResponseCode();
      if (cookies.getCookieStore().getCookies().size() > MAX_COOKIES) {
        cookies.getCookieStore().removeAll();
      }
      cookies.put(place, http.getHeaderFields());
      return http;
    } catch (IllegalArgumentException | URISyntaxException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /**
   * Goes by RFC 6265, as servers do. Java's older rules would send a cookie that has a Max-Age in
   * quotes, and refuse most that name their domain.
   */
  private static boolean takesCookie(URI from, HttpCookie cookie) {
    cookie.setVersion(0);
    String domain = String.valueOf(cookie.getDomain()).replaceFirst("^\\.?", ".");
    if (("." + from.getHost()).toLowerCase(Locale.ROOT).endsWith(domain)) {
      cookie.setDomain(domain);
      return true;
    }
    return HttpCookie.domainMatches(cookie.getDomain(), from.getHost());
  }

  /** Heeds the variables that ffmpeg does. Without them, Java's own settings choose a proxy. */
  private HttpURLConnection connection(URL target) throws IOException {
    String named = variables.getOrDefault("http_proxy", "");
    String host = "." + target.getHost();
    boolean exempt =
        host.matches("\\.(localhost|127\\.[\\d.]+|\\[::1])")
            || Splitter.onPattern("[\\s,]+")
                .omitEmptyStrings()
                .splitToStream(variables.getOrDefault("no_proxy", ""))
                .anyMatch(at -> at.equals("*") || host.endsWith(at.replaceFirst("^\\*?\\.?", ".")));
    if (exempt || !named.startsWith("http://")) {
      return (HttpURLConnection) target.openConnection();
    }
    SourceUrl proxy = SourceUrl.readings(named).get(0);
    HostAndPort address = proxy.hostAndPort().withDefaultPort(80);
    InetSocketAddress to = InetSocketAddress.createUnresolved(address.getHost(), address.getPort());
    HttpURLConnection http =
        (HttpURLConnection) target.openConnection(new Proxy(Proxy.Type.HTTP, to));
    List<String> pair = proxy.userAndPassword();
    http.setAuthenticator(
        new Authenticator() {
          private boolean asked = pair.isEmpty();

          @Override
          protected @Nullable PasswordAuthentication getPasswordAuthentication() {
            if (asked || getRequestorType() != RequestorType.PROXY) {
              return null;
            }
            asked = true;
            return new PasswordAuthentication(pair.get(0), pair.get(1).toCharArray());
          }
        });
    return http;
  }
}
