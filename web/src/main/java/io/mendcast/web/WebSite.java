package io.mendcast.web;

import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.http.DocumentServer;
import io.mendcast.transport.http.Reply;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.lists.Folders;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The channels that share an address, with their player page and their lists. */
public final class WebSite implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(WebSite.class);

  private static final Map<InetSocketAddress, WebSite> OPEN = new HashMap<>();

  private final InetSocketAddress address;
  private final SideBySide sideBySide;
  private final boolean hosted;
  private @Nullable DocumentServer server;
  private boolean closed;

  /** In the order of their positions. The site's root is the first one's folder too. */
  private volatile List<WebChannel> channels = List.of();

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

  static WebChannel add(Endpoint.Web where, WebChannel.Label label, AllowedOrigins origins)
      throws IOException {
    synchronized (OPEN) {
      WebSite open = OPEN.get(where.address());
      WebSite site = open != null ? open : new WebSite(where.address(), false);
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
      site.channels =
          Stream.concat(site.channels.stream(), Stream.of(channel))
              .sorted(Comparator.comparingInt(each -> each.label().position()))
              .toList();
      if (site.server == null && !site.hosted) {
        site.listen(channel, origins);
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

  void remove(WebChannel channel) {
    synchronized (OPEN) {
      channels = channels.stream().filter(each -> !each.equals(channel)).toList();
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

  private void closeIfEmpty() {
    if (channels.isEmpty() && !hosted) {
      close();
    }
  }

  private void listen(WebChannel first, AllowedOrigins origins) throws IOException {
    try {
      server = DocumentServer.open(address, origins, this::answer);
    } catch (IOException e) {
      first.close();
      throw e;
    }
    OPEN.put(address, this);
    String host =
        address.getAddress().isAnyLocalAddress()
            ? "localhost:" + address.getPort()
            : Addresses.format(address);
    LOG.info("the player is at http://{}/", host);
  }

  private boolean lists(String folder) {
    return channels.stream().anyMatch(each -> each.folder().equals(folder));
  }

  private @Nullable WebChannel inFolder(String folder) {
    List<WebChannel> all = channels;
    return Stream.concat(
            all.stream().filter(each -> each.folder().equals(folder)),
            all.stream().filter(each -> each.folders().others().contains(folder)))
        .findFirst()
        .orElse(null);
  }

  /** Answers a request whose path starts at the site's root. Call it on the port's thread. */
  public Reply answer(DocumentServer.Request request) {
    List<WebChannel> all = channels;
    String path = request.path();
    if (!path.startsWith("/")) {
      return Reply.NOT_FOUND;
    }
    int slash = path.indexOf('/', 1);
    WebChannel channel = inFolder(slash < 0 ? path.substring(1) : path.substring(1, slash));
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
