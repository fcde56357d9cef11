package io.mendcast.cli.values;

import io.mendcast.transport.http.AllowedOrigins;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;

/** Reads a web origin, and spells it as browsers do (RFC 6454, section 6.2). */
public final class OriginConverter implements ITypeConverter<String>, Values.Canonical {
  private static final Pattern ORIGIN =
      Pattern.compile("([a-z][a-z0-9+.-]*)://([\\w.-]+|\\[[0-9a-f:]+])(?::([1-9]\\d{0,4}))?/?");

  @Override
  public String convert(String text) {
    String origin = Values.trim(text).toLowerCase(Locale.ROOT);
    if (origin.equals(AllowedOrigins.ANY)) {
      return origin;
    }
    Matcher match = ORIGIN.matcher(origin);
    if (!match.matches() || (match.group(3) != null && Integer.parseInt(match.group(3)) > 65_535)) {
      throw Values.refuse(
          text, "is not an origin; write it like https://tv.example.org:8443, with no path, or *");
    }
    String scheme = match.group(1);
    String port = match.group(3);
    boolean implied =
        port == null
            || (scheme.equals("http") && port.equals("80"))
            || (scheme.equals("https") && port.equals("443"));
    return scheme + "://" + match.group(2) + (implied ? "" : ":" + port);
  }

  @Override
  public String canonical(String text) {
    return convert(text);
  }
}
