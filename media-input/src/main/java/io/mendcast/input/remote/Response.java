package io.mendcast.input.remote;

import java.io.FilterInputStream;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.util.List;
import java.util.Optional;
import java.util.zip.GZIPInputStream;

/** The body of an HTTP server's answer, which fails if it is shorter than was stated. */
final class Response extends FilterInputStream {
  /** Some live servers state a length that they will never reach. */
  private static final List<Long> ENDLESS_LENGTHS =
      List.of((long) Integer.MAX_VALUE, 0xFFFF_FFFFL, Long.MAX_VALUE);

  private final SourceUrl url;
  private final HttpURLConnection http;
  private long bytesDue;

  Response(SourceUrl url, HttpURLConnection http) throws IOException {
    super(isZipped(http) ? new GZIPInputStream(http.getInputStream()) : http.getInputStream());
    this.url = url;
    this.http = http;
    bytesDue = length().orElse(0L);
  }

  /** Returns where it came from, after any redirects. */
  SourceUrl url() {
    return url;
  }

  Optional<String> header(String name) {
    return Optional.ofNullable(http.getHeaderField(name));
  }

  /** Tells whether the server states a length, as it does for a recording. */
  boolean ends() {
    long length = http.getContentLengthLong();
    return length >= 0 && !ENDLESS_LENGTHS.contains(length);
  }

  /** Returns how many bytes can be read in all, if that is known. */
  Optional<Long> length() {
    return ends() && !isZipped(http) ? Optional.of(http.getContentLengthLong()) : Optional.empty();
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    int count;
    try {
      count = in.read(bytes, offset, length);
    } catch (IOException e) {
      throw new IOException(url + " broke off: " + e.getMessage(), e);
    }
    if (count < 0 && bytesDue > 0) {
      throw new IOException(url + " broke off before its end");
    }
    bytesDue -= Math.max(0, count);
    return count;
  }

  @Override
  public void close() {
    http.disconnect();
  }

  private static boolean isZipped(HttpURLConnection http) {
    return "gzip".equalsIgnoreCase(http.getContentEncoding());
  }
}
