package io.mendcast.input.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.URL;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLException;

/**
 * A first look at what an HTTP URL holds. It tells a recording from a live stream, which ffmpeg
 * does not say, and it lets MPEG-TS pass as it is, where ffmpeg would take its programs apart.
 */
final class HttpLook {
  private static final int TIMEOUT_MILLIS = 10_000;
  private static final int MAX_HOPS = 8;
  private static final int MAX_PLAYLIST_BYTES = 8 << 20;

  /** Some live servers state a length that they will never reach. */
  private static final List<Long> ENDLESS_LENGTHS =
      List.of((long) Integer.MAX_VALUE, 0xFFFF_FFFFL, Long.MAX_VALUE);

  /** What was found. */
  sealed interface Found {}

  /** MPEG-TS, ready to be read. */
  record Ts(InputStream stream, boolean ends) implements Found {}

  /**
   * An HLS stream.
   *
   * @param master a master playlist that names only what is to be read, by absolute URLs
   * @param segments the text of the list of segments
   */
  record Playlist(String master, String segments, boolean ends) implements Found {}

  /** Some other format, for ffmpeg to read. */
  record Other(boolean ends) implements Found {}

  /** Nothing, for a reason that need not stop ffmpeg. A warning says why, if that matters. */
  record Unseen(Optional<String> warning) implements Found {}

  private HttpLook() {}

  static Found at(SourceUrl url, String name) throws IOException {
    // ffmpeg follows this variable, and Java does not.
    if (System.getenv().getOrDefault("http_proxy", "").startsWith("http://")
        && !url.rest().matches("(?s)(localhost|127\\.[\\d.]+|\\[::1])([:/].*)?")) {
      return new Unseen(Optional.empty());
    }
    try {
      return follow(url, name, MAX_HOPS);
    } catch (SSLException e) {
      String warning =
          "the server of %s cannot be verified (%s); ffmpeg may read it all the same, as a live"
              + " stream that is connected again when it ends; to mend that, have Java trust its certificate";
      return new Unseen(Optional.of(warning.formatted(name, e.getMessage())));
    } catch (UnknownHostException e) {
      throw new IOException("cannot read " + name + ": the name of its host is not known", e);
    } catch (IOException | IllegalArgumentException e) {
      String reason = url.hideIn(String.valueOf(e.getMessage()));
      throw new IOException("cannot read " + name + ": " + reason, e);
    }
  }

  private static Found follow(SourceUrl url, String name, int hopsLeft) throws IOException {
    if (hopsLeft == 0) {
      throw new IOException("it leads to another URL too often");
    }
    HttpURLConnection http = (HttpURLConnection) new URL(url.plainText()).openConnection();
    http.setConnectTimeout(TIMEOUT_MILLIS);
    http.setReadTimeout(TIMEOUT_MILLIS);
    http.setInstanceFollowRedirects(false);
    http.setRequestProperty("User-Agent", "Mendcast");
    http.setRequestProperty("Accept", "*/*");
    http.setRequestProperty("Connection", "close");
    url.basicAuthorization().ifPresent(value -> http.setRequestProperty("Authorization", value));
    boolean handedOn = false;
    try {
      int status = http.getResponseCode();
      String location = http.getHeaderField("Location");
      if (status / 100 == 3 && location != null) {
        return follow(url.leadingTo(location), name, hopsLeft - 1);
      }
      // ffmpeg also knows digest passwords, and the answers of old radio servers.
      if (status == HttpURLConnection.HTTP_UNAUTHORIZED || status < 0) {
        return new Unseen(Optional.empty());
      }
      if (status / 100 != 2) {
        throw new IOException("the server answers " + status + " " + http.getResponseMessage());
      }
      long length = http.getContentLengthLong();
      boolean ends = length >= 0 && !ENDLESS_LENGTHS.contains(length);
      Head head = Head.of(new Body(http, name, ends ? length : 0));
      if (head.isTs()) {
        handedOn = true;
        return new Ts(head.whole(), ends);
      }
      if (head.isEmpty()) {
        throw new IOException("the server sends nothing");
      }
      if (!head.startsWith("#EXTM3U")) {
        return new Other(ends);
      }
      String text = new String(head.whole().readNBytes(MAX_PLAYLIST_BYTES), UTF_8);
      return playlist(url, text, name, hopsLeft);
    } finally {
      if (!handedOn) {
        http.disconnect();
      }
    }
  }

  private static Found playlist(SourceUrl url, String text, String name, int hopsLeft)
      throws IOException {
    Optional<MasterPlaylist> master = MasterPlaylist.bestOf(url, text);
    if (master.isEmpty()) {
      return new Playlist(MasterPlaylist.of(url).text(), text, text.contains("#EXT-X-ENDLIST"));
    }
    Found found = follow(master.get().variant(), name, hopsLeft - 1);
    if (found instanceof Playlist list) {
      return new Playlist(master.get().text(), list.segments(), list.ends());
    }
    return found;
  }

  /** A response's body, which fails if it is shorter than was stated. */
  private static final class Body extends FilterInputStream {
    private final HttpURLConnection http;
    private final String name;
    private long bytesDue;

    Body(HttpURLConnection http, String name, long bytesDue) throws IOException {
      super(http.getInputStream());
      this.http = http;
      this.name = name;
      this.bytesDue = bytesDue;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count;
      try {
        count = in.read(bytes, offset, length);
      } catch (IOException e) {
        throw new IOException(name + " broke off: " + e.getMessage(), e);
      }
      if (count < 0 && bytesDue > 0) {
        throw new IOException(name + " broke off before its end");
      }
      bytesDue -= Math.max(0, count);
      return count;
    }

    @Override
    public void close() {
      http.disconnect();
    }
  }
}
