package io.mendcast.runtime.share;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.BaseEncoding;
import com.google.common.io.Resources;
import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.input.Input;
import io.mendcast.input.capture.external.ExternalInput;
import io.mendcast.runtime.status.ChannelStatus;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.DocumentServer;
import io.mendcast.transport.http.Reply;
import io.mendcast.transport.socket.Addresses;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URL;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Serves the page that feeds a stream, and lets nothing but that page feed it. */
public final class SharePage implements Closeable {
  /** The most pictures that the page sends in a second. */
  static final int FRAME_RATE = 30;

  /** Ten times the largest key frame seen at 1080p. */
  private static final int MAX_MESSAGE_BYTES = 8_000_000;

  private static final int SECRET_BYTES = 16;

  /** Any other name may be a site's own, which it has pointed at this host (DNS rebinding). */
  private static final Pattern LOOPBACK =
      Pattern.compile("(127\\.0\\.0\\.1|localhost|\\[::1])(:\\d+)?");

  private static final Pattern PATH = Pattern.compile("/([^/]+)/([a-z-]+(?:\\.(css|js))?)?");
  private static final Map<String, String> TYPES =
      Map.of("css", "text/css", "js", "text/javascript");

  private static final Reply FORBIDDEN =
      new Reply.Document(
          403,
          "text/plain",
          "Open the whole address that mendcast share has printed. It changes at each start.\n");

  private final String secret;
  private final ExternalInput input;
  private final Tabs tabs;
  private final DocumentServer server;

  private volatile boolean ready;

  /**
   * Serves it at an address of the loopback interface.
   *
   * @param whenReady gets the page's URL, which has a secret, once a sender runs on the input
   */
  public SharePage(
      InetSocketAddress address,
      String streamName,
      EncoderSettings settings,
      Consumer<String> whenReady)
      throws IOException {
    byte[] random = new byte[SECRET_BYTES];
    new SecureRandom().nextBytes(random);
    secret = BaseEncoding.base16().lowerCase().encode(random);
    String url = "http://%s/%s/".formatted(Addresses.format(address), secret);
    Runnable start =
        () -> {
          ready = true;
          whenReady.accept(url);
        };
    input = new ExternalInput("the browser", settings, FRAME_RATE, start);
    tabs = new Tabs(input, streamName, settings.bitrate());
    server = DocumentServer.open(address, AllowedOrigins.NONE, this::route);
  }

  /** Returns the input that the page feeds. */
  public Input input() {
    return input;
  }

  /** Tells the page how the stream and its viewers fare. */
  public void show(ChannelStatus status) {
    tabs.show(status);
  }

  @Override
  public void close() {
    tabs.close();
    server.close();
  }

  private Reply route(DocumentServer.Request request) {
    String host = request.header("Host");
    Matcher path = PATH.matcher(request.path());
    if (!ready
        || !LOOPBACK.matcher(host).matches()
        || !path.matches()
        || !MessageDigest.isEqual(path.group(1).getBytes(UTF_8), secret.getBytes(UTF_8))) {
      return FORBIDDEN;
    }
    String name = path.group(2);
    if (name == null) {
      return file("share.html", "text/html");
    }
    if (name.equals("feed")) {
      return request.header("Origin").equals("http://" + host)
          ? new Reply.Upgrade(MAX_MESSAGE_BYTES, tabs::open)
          : FORBIDDEN;
    }
    String type = TYPES.get(String.valueOf(path.group(3)));
    return type == null ? Reply.NOT_FOUND : file(name, type);
  }

  private static Reply file(String name, String type) {
    URL resource = SharePage.class.getResource(name);
    try {
      return resource == null
          ? Reply.NOT_FOUND
          : new Reply.Document(200, type + "; charset=utf-8", Resources.toString(resource, UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
