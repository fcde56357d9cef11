package io.mendcast.cli.values;

import io.mendcast.transport.endpoint.Endpoint;
import java.io.File;
import java.net.InetSocketAddress;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads the values of {@code --input} and {@code --output}. */
public final class EndpointParser {
  private static final Pattern URL = Pattern.compile("([A-Za-z][A-Za-z0-9+]+)://(.*)");

  private static final Pattern DEVICE = Pattern.compile("(screen|camera):(?://)?(.*)");

  private static final Pattern WINDOWS_PIPE = Pattern.compile("(?i)\\\\\\\\[^\\\\]+\\\\pipe\\\\");

  private EndpointParser() {}

  public static Endpoint input(String text) {
    Matcher device = DEVICE.matcher(text);
    // A file may have such a name too.
    if (device.matches() && !new File(text).exists()) {
      return new Endpoint.Device(device.group(1).equals("screen"), device.group(2));
    }
    return parse(text, true);
  }

  public static Endpoint output(String text) {
    return parse(text, false);
  }

  private static Endpoint parse(String text, boolean input) {
    if (text.equals("-")) {
      return new Endpoint.Standard();
    }
    Matcher url = URL.matcher(text);
    if (!url.matches()) {
      return file(text);
    }
    String scheme = url.group(1).toLowerCase(Locale.ROOT);
    if (scheme.equals("udp") || scheme.equals("rtp")) {
      UdpUrl udp = new UdpUrl(text, url.group(2), scheme.equals("rtp"));
      return input ? udp.input() : udp.output();
    }
    if (input && Endpoint.Url.SCHEMES.contains(scheme)) {
      return new Endpoint.Url(text);
    }
    if (!input && scheme.equals("http")) {
      return http(text, url.group(2));
    }
    if (!input && scheme.equals("web")) {
      return web(text, url.group(2));
    }
    String known =
        input
            ? "udp://, rtp://, rtsp://, http://, srt://, rist:// or rtmp://"
            : "udp://, rtp://, http:// or web://";
    throw Values.refuse(scheme + "://", "is not supported; use a file, -, " + known);
  }

  private static Endpoint web(String text, String rest) {
    Endpoint.Http served = http(text, rest);
    if (!served.path().matches("/([\\w-]+/?)?")) {
      throw Values.refuse(text, "has an odd path; give none, or one word such as /news");
    }
    return new Endpoint.Web(served.address(), served.path().replace("/", ""));
  }

  private static Endpoint.Http http(String text, String rest) {
    int slash = rest.indexOf('/');
    String path = slash < 0 ? "/" : rest.substring(slash);
    if (!path.matches("[\\w./~-]+")) {
      throw Values.refuse(text, "has an odd path; keep to letters, digits and . / _ -");
    }
    InetSocketAddress address = Values.address(slash < 0 ? rest : rest.substring(0, slash));
    if (address.getAddress().isMulticastAddress()) {
      throw Values.refuse(text, "names a group; give an address of this host, or use udp://");
    }
    return new Endpoint.Http(address, path);
  }

  private static Endpoint file(String text) {
    if (text.isBlank()) {
      throw Values.refuse(text, "is empty; name a file, - or a URL");
    }
    // Each look at such a pipe would use up one of its connections.
    if (WINDOWS_PIPE.matcher(text).lookingAt()) {
      throw Values.refuse(
          text, "is a named pipe of Windows, which is not supported; use - or a URL");
    }
    return new Endpoint.File(Values.path(text));
  }
}
