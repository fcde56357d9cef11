package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.InetAddresses;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.Socket;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Fetches for ffmpeg what it asks of HTTP servers. {@code https://host/path} is {@code
 * /https/host/path} below the root, and each link in a playlist is made to lead back here.
 */
final class HttpRelay extends Relay {
  private static final byte[] PLAYLIST_START = "#EXTM3U".getBytes(UTF_8);

  /** A line that is no tag, or a tag's attribute (RFC 8216, 4.1). */
  private static final Pattern LINK =
      Pattern.compile("(?m)^[^#\\r\\n].*|(?<=URI=\")[^\"\\r\\n]*|(?<=URI=)[^\",\\s]+");

  private final WebClient client;
  private volatile boolean brokeOff;

  private HttpRelay(WebClient client) throws IOException {
    super("http", InetAddresses.forString("127.0.0.1"));
    this.client = client;
  }

  static HttpRelay open(WebClient client) throws IOException {
    HttpRelay relay = new HttpRelay(client);
    relay.start();
    return relay;
  }

  /** Returns the URL by which ffmpeg gets another. */
  String urlFor(SourceUrl url) {
    SourceUrl named = url.isOnServerOf(client.origin()) ? url.withoutLogin() : url;
    return root() + "/" + named.text().replaceFirst("://", "/");
  }

  /** Tells whether something was lost that the server may have at the next try. */
  boolean brokeOff() {
    return brokeOff;
  }

  @Override
  void serve(Message request, DataInputStream in, Socket ffmpeg) throws IOException {
    OutputStream out = ffmpeg.getOutputStream();
    Response response;
    try {
      if (failure().orElse(null) instanceof PasswordRefused refused) {
        throw refused;
      }
      String link = belowRoot(request.word(1)).orElse("").replaceFirst("^/(\\w+)/", "$1://");
      if (!link.contains("://")) {
        throw new IOException("its playlist leads to something other than HTTP");
      }
      response = client.get(client.origin().leadingTo(link), request.value("Range"));
    } catch (IOException e) {
      brokeOff |= !(e instanceof WebClient.ErrorStatus);
      fail(e);
      new Message("HTTP/1.1 502 Bad Gateway", List.of("Connection: close"), "").writeTo(out);
      return;
    }
    try (response) {
      carry(response, out);
    }
  }

  private void carry(Response response, OutputStream out) throws IOException {
    List<String> headers = new ArrayList<>(List.of("Connection: close"));
    byte[] chunk = new byte[64 * 1024];
    int count = read(() -> response.readNBytes(chunk, 0, PLAYLIST_START.length));
    if (Arrays.equals(chunk, 0, count, PLAYLIST_START, 0, PLAYLIST_START.length)) {
      String text = "#EXTM3U" + read(() -> HttpLook.playlistText(response));
      byte[] playlist =
          LINK.matcher(text)
              .replaceAll(link -> Matcher.quoteReplacement(relayed(response.url(), link.group())))
              .getBytes(UTF_8);
      headers.add("Content-Length: " + playlist.length);
      new Message("HTTP/1.1 200 OK", headers, "").writeTo(out);
      out.write(playlist);
      return;
    }
    response.length().ifPresent(length -> headers.add("Content-Length: " + length));
    for (String name : List.of("Content-Type", "Content-Range", "Accept-Ranges")) {
      response.header(name).ifPresent(value -> headers.add(name + ": " + value));
    }
    boolean part = response.header("Content-Range").isPresent();
    new Message(part ? "HTTP/1.1 206 Partial Content" : "HTTP/1.1 200 OK", headers, "")
        .writeTo(out);
    for (; count >= 0; count = read(() -> response.read(chunk))) {
      out.write(chunk, 0, count);
    }
  }

  private String relayed(SourceUrl playlist, String link) {
    try {
      return link.isBlank() ? "" : urlFor(playlist.leadingTo(link.strip()));
    } catch (IOException notHttp) {
      return root() + "/other.ts";
    }
  }

  private interface Read<T> {
    T get() throws IOException;
  }

  /** Notes the failure of a read. That of a write only means that ffmpeg wants no more. */
  private <T> T read(Read<T> read) throws IOException {
    try {
      return read.get();
    } catch (IOException e) {
      brokeOff = true;
      fail(e);
      throw e;
    }
  }
}
