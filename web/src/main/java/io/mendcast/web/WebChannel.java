package io.mendcast.web;

import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.HttpStream;
import io.mendcast.transport.http.Reply;
import io.mendcast.transport.socket.SystemClock;
import java.io.IOException;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicBoolean;

/** One stream of a web site, in a folder of its own: as it flows, and as HLS. */
public final class WebChannel implements AutoCloseable {
  static final String STREAM = "live.ts";

  /**
   * How a channel is listed.
   *
   * @param name any text on one line; empty if it has none
   * @param position its place in the list, from 1
   */
  public record Label(String name, int position) {
    String title() {
      return name.isEmpty() ? "Channel " + position : name;
    }
  }

  private final WebSite site;
  private final Label label;
  private final String folder;
  private final Reception reception = new Reception();

  /** Numbers that follow the clock go on rising for a player when the receiver is restarted. */
  private final RecentStream recent = new RecentStream(2 * Instant.now().getEpochSecond());

  private final AtomicBoolean keyFrameWanted = new AtomicBoolean();
  private final HttpStream stream;

  WebChannel(WebSite site, Label label, String folder, AllowedOrigins origins) throws IOException {
    this.site = site;
    this.label = label;
    this.folder = folder;
    stream = HttpStream.open(site.address(), path() + STREAM, origins, recent);
  }

  /** Adds a channel to the site at an address. The first one opens the site. */
  public static WebChannel open(Endpoint.Web where, Label label, AllowedOrigins origins)
      throws IOException {
    return WebSite.add(where, label, origins);
  }

  /** Returns where the stream is to be written. */
  public HttpStream stream() {
    return stream;
  }

  public Reception reception() {
    return reception;
  }

  /** Tells whether a page's decoder has failed since the last call, and needs a key frame. */
  public boolean pollKeyFrameWanted() {
    return keyFrameWanted.get() && keyFrameWanted.getAndSet(false);
  }

  @Override
  public void close() {
    stream.close();
    site.remove(this);
  }

  Label label() {
    return label;
  }

  String folder() {
    return folder;
  }

  String path() {
    return "/" + folder + "/";
  }

  RecentStream recent() {
    return recent;
  }

  /**
   * Answers for a file, which is asked for either in the channel's folder or at the site's root.
   */
  Reply file(String name, boolean atRoot) {
    return switch (name) {
      case STREAM -> stream;
      case Hls.PLAYLIST ->
          Hls.entry(recent.liveSegments(SystemClock.nowNanos()), atRoot ? folder + "/" : "");
      case "key-frame" -> {
        keyFrameWanted.set(true);
        yield new Reply.Document(202, "text/plain", "A live encoder is asked for a key frame.\n");
      }
      default -> Hls.file(recent.segments(), name);
    };
  }
}
