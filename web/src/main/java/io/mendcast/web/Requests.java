package io.mendcast.web;

import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.DocumentServer.Request;
import java.util.regex.Pattern;

/** What a request tells of where it comes from. */
final class Requests {
  /** An address that ends with a slash, and has nothing that could break a line of a playlist. */
  private static final Pattern ROOT =
      Pattern.compile("https?://[\\w.:\\[\\]-]+/([\\p{Graph}&&[^?#]]*/)?");

  private Requests() {}

  /**
   * Returns the address of the site's root as the client knows it, with a slash at its end. Behind
   * a proxy, the page states it, or else the proxy may.
   */
  static String root(Request request) {
    String stated = request.parameter("root");
    if (ROOT.matcher(stated).matches()) {
      return stated;
    }
    String forwarded =
        orElse(request.header("X-Forwarded-Proto"), "http")
            + "://"
            + orElse(request.header("X-Forwarded-Host"), request.host())
            + request.header("X-Forwarded-Prefix").replaceFirst("/$", "")
            + "/";
    return ROOT.matcher(forwarded).matches() ? forwarded : "http://" + request.host() + "/";
  }

  /** Tells whether a browser may have sent it for a page of an origin that is not allowed. */
  static boolean isFromOtherOrigin(Request request, AllowedOrigins allowed) {
    String origin = request.header("Origin");
    if (allowed.origins().contains(AllowedOrigins.ANY) || allowed.origins().contains(origin)) {
      return false;
    }
    String site = request.header("Sec-Fetch-Site");
    if (!site.isEmpty()) {
      return !site.equals("same-origin") && !site.equals("none");
    }
    // Browsers send that header only to HTTPS and loopback, so elsewhere there are weaker signs.
    if (!origin.isEmpty()) {
      return !isOwn(origin, request);
    }
    // A page of another origin can add a header only by CORS, which would have stated its origin.
    if (request.header("X-Requested-With").equals("mendcast")) {
      return false;
    }
    String referrer = request.header("Referer");
    if (!referrer.isEmpty()) {
      return !isOwn(referrer, request);
    }
    // A page can hide its address, but not that a browser asks.
    return request.header("User-Agent").startsWith("Mozilla/")
        && !request.header("Accept-Language").isEmpty();
  }

  private static boolean isOwn(String address, Request request) {
    return (address + "/").replaceFirst("^https?://", "").startsWith(request.host() + "/");
  }

  private static String orElse(String value, String otherwise) {
    return value.isEmpty() ? otherwise : value;
  }
}
