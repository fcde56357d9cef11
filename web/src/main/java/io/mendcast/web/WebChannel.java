package io.mendcast.web;

import io.mendcast.text.Listing;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.DocumentServer.Request;
import io.mendcast.transport.http.HttpStream;
import io.mendcast.transport.http.Reply;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.lists.Folders;
import java.io.IOException;
import java.time.InstantSource;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One stream of a web site, in a folder of its own: as it flows, and as HLS. */
public final class WebChannel implements AutoCloseable {
  /** A key frame that was sent less long ago can begin the next segment of HLS. */
  public static final long SEGMENT_KEY_AGE_NANOS = KeyFramePace.AGE_NANOS;

  static final String STREAM = "live.ts";
  private static final String PLAYLIST = "live.m3u";

  /** An HLS player fetches its playlist every few seconds, for as long as it plays. */
  private static final long HLS_SILENCE_NANOS = 15_000_000_000L;

  /**
   * How a channel is listed.
   *
   * @param name any text on one line; empty if it has none
   * @param position its place in the list, from 1
   * @param title what lists call it
   */
  public record Label(String name, int position, String title) {
    /** Makes the label of a channel that is listed by its name. */
    public Label(String name, int position) {
      this(name, position, name.isEmpty() ? "Channel " + position : name);
    }
  }

  /** What the page says of a channel that is compared with others. */
  record Description(String comparison, String score) {}

  private final WebSite site;
  private final Folders folders;
  private final AllowedOrigins origins;
  private final Reception reception = new Reception();
  private final KeyFramePace pace = new KeyFramePace();
  private final AtomicBoolean keyFrameWanted = new AtomicBoolean();
  private final AtomicBoolean requested = new AtomicBoolean();
  private final HttpStream stream;

  /** Only the port's thread uses it. */
  private RecentStream recent = new RecentStream(InstantSource.system(), pace);

  private volatile Label label;
  private volatile Runnable whenRequested = () -> {};
  private volatile Supplier<SenderState> sender = () -> SenderState.ABSENT;
  private volatile Listing listing = Listing.NONE;
  private volatile @Nullable Description description;
  private volatile long hlsAskedNanos = SystemClock.nowNanos() - HLS_SILENCE_NANOS;

  WebChannel(WebSite site, Label label, Folders folders, AllowedOrigins origins)
      throws IOException {
    this.site = site;
    this.label = label;
    this.folders = folders;
    this.origins = origins;
    stream = HttpStream.open(site.address(), path() + STREAM, origins, new Joining());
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

  /** Takes what tells the state of the sender. It is asked on the port's thread. */
  public void follow(Supplier<SenderState> state) {
    sender = state;
  }

  /**
   * Gives the page words for channels that are compared side by side. Any thread may call it.
   *
   * @param comparison a sentence on what is compared, which stands above the pictures
   * @param score how this channel fares, which stands in place of its reception
   */
  public void describe(String comparison, String score) {
    description = new Description(comparison, score);
  }

  /** Changes what the lists show of it. Any thread may call it. */
  public void relist(Listing listing) {
    this.listing = listing;
  }

  /** Changes its title and its place in the lists. Its folders stay. Any thread may call it. */
  public void relabel(Label newer) {
    if (!newer.equals(label)) {
      site.rearrange(() -> label = newer);
    }
  }

  /** Takes what hears of a player's request at once, on the port's thread. */
  public void onRequest(Runnable listener) {
    whenRequested = listener;
  }

  /** Tells whether it has a player, or has had one since the last call. */
  public boolean pollWanted() {
    return requested.getAndSet(false) || clients() > 0 || hasHlsPlayer();
  }

  /** Frees what is kept of the stream so far, so that no later player begins with it. */
  public void forgetStream() {
    stream.writeBacklog(false);
    stream.afterWrites(() -> recent = new RecentStream(InstantSource.system(), pace));
  }

  /** Any thread may ask. */
  public SenderState sender() {
    return sender.get();
  }

  /** Returns how many players are connected now. */
  public int clients() {
    return stream.clients() + site.sideBySide().clientsOf(this);
  }

  /** Tells whether a player has lately fetched a playlist of HLS. */
  public boolean hasHlsPlayer() {
    return SystemClock.nowNanos() - hlsAskedNanos < HLS_SILENCE_NANOS;
  }

  /**
   * Tells whether to ask a live encoder now for the key frame of an HLS segment. One thread asks,
   * many times a second.
   */
  public boolean pollSegmentKeyFrame(long latencyNanos, long nowNanos) {
    return pace.poll(hasHlsPlayer(), latencyNanos, nowNanos);
  }

  /** Tells whether a player has needed a key frame since the last call. */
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

  AllowedOrigins origins() {
    return origins;
  }

  Listing listing() {
    return listing;
  }

  Folders folders() {
    return folders;
  }

  /** Returns the folders that lead to it now, besides the one in which it is listed. */
  List<String> otherFolders() {
    return folders.others().stream()
        .filter(each -> !each.equals(folder()) && equals(site.inFolder(each)))
        .toList();
  }

  String folder() {
    return folders.listed();
  }

  /** Returns its folder, with a slash at each end. */
  public String path() {
    return "/" + folder() + "/";
  }

  RecentStream recent() {
    return recent;
  }

  @Nullable Description description() {
    return description;
  }

  /** Returns what a new player gets first, and asks for a key frame if that has none. */
  List<byte[]> past(long nowNanos) {
    noteRequest();
    if (sender().steered() && !recent.hasRecentKeyFrame(nowNanos)) {
      keyFrameWanted.set(true);
      return recent.present();
    }
    return recent.past(nowNanos, sender().presence() == SenderState.Presence.PRESENT);
  }

  /**
   * Answers for a file, which is asked for either in the channel's folder or at the site's root.
   */
  Reply file(String name, Request request, boolean atRoot) {
    long nowNanos = SystemClock.nowNanos();
    if (Hls.isPlaylist(name)) {
      hlsAskedNanos = nowNanos;
      noteRequest();
    }
    return switch (name) {
      case STREAM -> stream;
      case PLAYLIST -> ChannelLists.m3u(List.of(this), Requests.root(request));
      case Hls.PLAYLIST ->
          Hls.entry(
              recent.liveSegments(nowNanos), sender().steered(), atRoot ? folder() + "/" : "");
      case "key-frame" -> askForKeyFrame(request);
      default -> recent.hlsFile(name, nowNanos);
    };
  }

  private void noteRequest() {
    requested.set(true);
    whenRequested.run();
  }

  private Reply askForKeyFrame(Request request) {
    if (Requests.isFromOtherOrigin(request, origins)) {
      return new Reply.Document(
          403,
          "text/plain",
          "Only the player and scripts may ask for a key frame, not other pages.\n");
    }
    keyFrameWanted.set(true);
    return new Reply.Document(202, "text/plain", "A live encoder is asked for a key frame.\n");
  }

  /** A client begins with the past, which begins at a key frame, so all that follows passes. */
  private final class Joining implements HttpStream.Joining {
    @Override
    public void observe(byte[] bytes, long nowNanos) {
      recent.observe(bytes, nowNanos);
      site.sideBySide().pass(WebChannel.this, bytes);
    }

    @Override
    public void observeBreak(long nowNanos) {
      recent.observeBreak(nowNanos);
    }

    @Override
    public List<byte[]> past(long nowNanos) {
      return WebChannel.this.past(nowNanos);
    }

    @Override
    public HttpStream.Gate newGate() {
      return (bytes, nowNanos) -> List.of(bytes);
    }
  }
}
