package io.mendcast.web;

import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.DocumentServer;
import io.mendcast.transport.http.Reply;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.lists.Folders;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The channels that share an address, with their player page and their lists. */
public final class WebSite implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebSite.class);

  private static final Map<InetSocketAddress, WebSite> OPEN = new HashMap<>();

  private static final Comparator<WebChannel.Label> ORDER =
      Comparator.comparingInt(WebChannel.Label::position)
          .thenComparing(WebChannel.Label::name, String.CASE_INSENSITIVE_ORDER);

  private final InetSocketAddress address;
  private final SideBySide sideBySide;
  private final boolean hosted;
  private final List<AllowedOrigins> keepers = new CopyOnWriteArrayList<>();
  private @Nullable DocumentServer server;
  private boolean closed;

  /** In the order of their positions. The site's root is the first one's folder too. */
  private volatile List<WebChannel> channels = List.of();

  /** The same, in the order in which they were opened. */
  private final List<WebChannel> byAge = new ArrayList<>();

  private volatile Map<String, WebChannel> byFolder = Map.of();

  private WebSite(InetSocketAddress address, boolean hosted) throws IOException {
    this.address = address;
    this.hosted = hosted;
    sideBySide = new SideBySide(address, () -> channels);
  }

  /**
   * Opens a site for a server that already listens at the address, and passes requests on to {@link
   * #answer}. Channels may come and go, and it stays until it is closed.
   */
  public static WebSite hostedAt(InetSocketAddress address) throws IOException {
    synchronized (OPEN) {
      WebSite site = new WebSite(address, true);
      OPEN.put(address, site);
      return site;
    }
  }

  /**
   * Opens the site at an address, and keeps it open while it has no channel.
   *
   * @param origins the pages that may read its lists then
   */
  public static Closeable keepOpen(InetSocketAddress address, AllowedOrigins origins)
      throws IOException {
    synchronized (OPEN) {
      WebSite site = at(address);
      try {
        site.listen();
      } catch (IOException e) {
        site.closeIfEmpty();
        throw e;
      }
      site.keepers.add(origins);
      return () -> {
        synchronized (OPEN) {
          site.keepers.remove(origins);
          site.closeIfEmpty();
        }
      };
    }
  }

  private static WebSite at(InetSocketAddress address) throws IOException {
    WebSite open = OPEN.get(address);
    return open != null ? open : new WebSite(address, false);
  }

  static WebChannel add(Endpoint.Web where, WebChannel.Label label, AllowedOrigins origins)
      throws IOException {
    synchronized (OPEN) {
      WebSite site = at(where.address());
      Folders folders =
          where.folder().isEmpty()
              ? Folders.of(label.name(), label.position(), site::lists)
              : Folders.only(where.folder());
      WebChannel channel;
      try {
        channel = new WebChannel(site, label, folders, origins);
      } catch (IOException e) {
        site.closeIfEmpty();
        throw e;
      }
      site.byAge.add(channel);
      site.arrange();
      try {
        site.listen();
      } catch (IOException e) {
        channel.close();
        throw e;
      }
      return channel;
    }
  }

  InetSocketAddress address() {
    return address;
  }

  SideBySide sideBySide() {
    return sideBySide;
  }

  /** Makes a change that may affect the order of the channels. */
  void rearrange(Runnable change) {
    synchronized (OPEN) {
      change.run();
      arrange();
    }
  }

  void remove(WebChannel channel) {
    synchronized (OPEN) {
      byAge.remove(channel);
      arrange();
      closeIfEmpty();
    }
  }

  @Override
  public void close() {
    synchronized (OPEN) {
      if (!closed) {
        closed = true;
        OPEN.remove(address);
        sideBySide.close();
        if (server != null) {
          server.close();
        }
      }
    }
  }

  /** A folder that several could have stays with the first, unless another is listed there. */
  private void arrange() {
    Map<String, WebChannel> folders = new HashMap<>();
    byAge.forEach(each -> folders.putIfAbsent(each.folder(), each));
    byAge.forEach(each -> each.folders().others().forEach(its -> folders.putIfAbsent(its, each)));
    byFolder = folders;
    channels = byAge.stream().sorted(Comparator.comparing(WebChannel::label, ORDER)).toList();
  }

  private void closeIfEmpty() {
    if (channels.isEmpty() && keepers.isEmpty() && !hosted) {
      close();
    }
  }

  private void listen() throws IOException {
    if (server != null || hosted) {
      return;
    }
    server = DocumentServer.open(address, this::originsOf, this::answer);
    OPEN.put(address, this);
    String host =
        address.getAddress().isAnyLocalAddress()
            ? "localhost:" + address.getPort()
            : Addresses.format(address);
    LOG.info("the player is at http://{}/", host);
  }

  /** A folder is open to the pages that its channel allows, and the root to the first one's. */
  private AllowedOrigins originsOf(String path) {
    WebChannel channel = path.startsWith("/") ? inFolderOf(path) : null;
    return Stream.concat(
            Stream.concat(Stream.ofNullable(channel), channels.stream()).map(WebChannel::origins),
            keepers.stream())
        .findFirst()
        .orElse(AllowedOrigins.NONE);
  }

  private @Nullable WebChannel inFolderOf(String path) {
    int slash = path.indexOf('/', 1);
    return inFolder(slash < 0 ? path.substring(1) : path.substring(1, slash));
  }

  private boolean lists(String folder) {
    return channels.stream().anyMatch(each -> each.folder().equals(folder));
  }

  @Nullable WebChannel inFolder(String folder) {
    return byFolder.get(folder);
  }

  /** Answers a request whose path starts at the site's root. Call it on the port's thread. */
  public Reply answer(DocumentServer.Request request) {
    List<WebChannel> all = channels;
    String path = request.path();
    if (!path.startsWith("/")) {
      return Reply.NOT_FOUND;
    }
    int slash = path.indexOf('/', 1);
    WebChannel channel = inFolderOf(path);
    if (channel != null) {
      String name = slash < 0 ? "" : path.substring(slash + 1);
      return name.isEmpty() ? PlayerFiles.page(200, slash > 0) : channel.file(name, request, false);
    }
    if (slash == path.length() - 1) {
      // The page says that there is no such channel, lists the others, and waits for it.
      return PlayerFiles.page(404, true);
    }
    String name = path.substring(1);
    return switch (name) {
      case "" -> PlayerFiles.page(200, false);
      case "channels.m3u" -> ChannelLists.m3u(all, Requests.root(request));
      case "channels.json" -> ChannelLists.json(all, SystemClock.nowNanos());
      default -> {
        Reply file = PlayerFiles.named(name).orElse(null);
        if (file != null) {
          yield file;
        }
        yield all.isEmpty() ? Reply.NOT_FOUND : all.get(0).file(name, request, true);
      }
    };
  }
}
