package io.mendcast.input.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.input.ffmpeg.Head;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;

/**
 * A first look at what an HTTP URL holds. It tells a recording from a live stream, which ffmpeg
 * does not say, and it lets MPEG-TS pass as it is, where ffmpeg would take its programs apart.
 */
final class HttpLook {
  private static final int MAX_PLAYLIST_BYTES = 8 << 20;

  /** What was found. */
  sealed interface Found {}

  /** MPEG-TS, ready to be read. */
  record Ts(InputStream stream, boolean ends) implements Found {}

  /**
   * An HLS stream.
   *
   * @param master names only what is to be read
   * @param segments the text of the list of segments
   */
  record Playlist(MasterPlaylist master, String segments) implements Found {
    boolean ends() {
      return segments.contains("#EXT-X-ENDLIST");
    }
  }

  /** Some other format, for ffmpeg to read. */
  record Other(boolean ends) implements Found {}

  private HttpLook() {}

  static Found at(WebClient client) throws IOException {
    return follow(client, client.origin(), WebClient.MAX_HOPS);
  }

  static String playlistText(InputStream in) throws IOException {
    String text = new String(in.readNBytes(MAX_PLAYLIST_BYTES), UTF_8);
    if (in.read(new byte[1]) >= 0) {
      throw new IOException("its playlist has over " + (MAX_PLAYLIST_BYTES >> 20) + " MB");
    }
    return text;
  }

  private static Found follow(WebClient client, SourceUrl url, int hopsLeft) throws IOException {
    if (hopsLeft == 0) {
      throw new IOException("it leads to another URL too often");
    }
    Response response = client.get(url, Optional.empty());
    boolean handedOn = false;
    try {
      Head head = Head.of(response);
      if (head.isTs()) {
        handedOn = true;
        return new Ts(head.whole(), response.ends());
      }
      if (head.isEmpty()) {
        throw new IOException("the server sends nothing");
      }
      if (!head.text().startsWith("#EXTM3U")) {
        return new Other(response.ends());
      }
      String text = playlistText(head.whole());
      Optional<MasterPlaylist> master = MasterPlaylist.bestOf(response.url(), text);
      if (master.isEmpty()) {
        return new Playlist(MasterPlaylist.of(response.url()), text);
      }
      Found found = follow(client, master.get().variant(), hopsLeft - 1);
      return found instanceof Playlist list ? new Playlist(master.get(), list.segments()) : found;
    } finally {
      if (!handedOn) {
        response.close();
      }
    }
  }
}
