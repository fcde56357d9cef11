package io.mendcast.transport.http;

import io.netty.handler.codec.http.HttpHeaderNames;
import io.netty.handler.codec.http.HttpHeaders;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpRequest;
import java.util.Set;

/**
 * The web pages whose scripts may read what is served, by the Fetch standard's CORS protocol.
 *
 * @param origins as browsers send them, such as {@code https://tv.example.org}, or {@link #ANY}
 */
public record AllowedOrigins(Set<String> origins) {
  public static final String ANY = "*";
  public static final AllowedOrigins NONE = new AllowedOrigins(Set.of());

  private static final int PREFLIGHT_SECONDS = 600;

  public AllowedOrigins {
    origins = Set.copyOf(origins);
  }

  /** Tells whether a browser asks, for an allowed page, what that page may request. */
  boolean allowsPreflight(HttpRequest request) {
    return request.method().equals(HttpMethod.OPTIONS)
        && request.headers().contains(HttpHeaderNames.ACCESS_CONTROL_REQUEST_METHOD)
        && allows(request);
  }

  /** Adds the headers that let an allowed page read a response. */
  void addHeaders(HttpRequest request, HttpHeaders response) {
    if (origins.contains(ANY)) {
      response.set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN, ANY);
    } else if (!origins.isEmpty()) {
      response.set(HttpHeaderNames.VARY, "Origin");
      if (allows(request)) {
        response.set(
            HttpHeaderNames.ACCESS_CONTROL_ALLOW_ORIGIN,
            request.headers().get(HttpHeaderNames.ORIGIN));
      }
    }
  }

  /** Adds the headers that answer a preflight. No header of a request changes what it gets. */
  void addPreflightHeaders(HttpRequest request, HttpHeaders response) {
    addHeaders(request, response);
    response
        .set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_METHODS, "GET, HEAD")
        .set(HttpHeaderNames.ACCESS_CONTROL_MAX_AGE, PREFLIGHT_SECONDS)
        .set(
            HttpHeaderNames.ACCESS_CONTROL_ALLOW_HEADERS,
            request.headers().getAll(HttpHeaderNames.ACCESS_CONTROL_REQUEST_HEADERS));
    if (request.headers().contains(HttpHeaderNames.ACCESS_CONTROL_REQUEST_PRIVATE_NETWORK)) {
      response.set(HttpHeaderNames.ACCESS_CONTROL_ALLOW_PRIVATE_NETWORK, true);
    }
  }

  private boolean allows(HttpRequest request) {
    return origins.contains(ANY)
        || origins.contains(request.headers().get(HttpHeaderNames.ORIGIN, ""));
  }
}
