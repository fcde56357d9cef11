package io.mendcast.runtime.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.io.Resources;
import io.mendcast.transport.http.DocumentServer;
import io.mendcast.transport.http.DocumentServer.Request;
import io.mendcast.transport.http.Reply;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.security.MessageDigest;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Serves a page that takes commands, and keeps other sites and other users away from it. */
public final class PrivatePage implements Closeable {
  /** Any other name may be a site's own, which it has pointed at this host (DNS rebinding). */
  private static final Pattern LOOPBACK =
      Pattern.compile("(127\\.0\\.0\\.1|localhost|\\[::1])(:\\d+)?");

  private static final Pattern PATH = Pattern.compile("/([^/]+)(/.*)");
  private static final Pattern FILE = Pattern.compile("/([a-z0-9.-]+\\.(css|js))");

  /**
   * Scripts, styles and the lists of what is announced to all. They are asked for often, and
   * finding a connection's user takes 10 ms of the thread that serves the video.
   */
  private static final Pattern HARMLESS = Pattern.compile("/[a-z0-9.-]+\\.(css|js|json)");

  private static final Reply FORBIDDEN =
      new Reply.Document(
          403,
          "text/plain",
          "This is not the page's address now. Start Mendcast from the menu again, or open the"
              + " whole address that it has printed.\n");
  private static final Reply OTHER_USER =
      new Reply.Document(403, "text/plain", "This page is for the user who has started it.\n");
  private static final Reply.Document UNAVAILABLE =
      new Reply.Document(503, "text/plain", "Mendcast is starting or ending. Try again.\n");

  /**
   * What the page is made of.
   *
   * @param owner the class that its files stand beside
   * @param html the file of the page itself
   * @param rest answers, on the port's thread, for the other paths within the secret folder
   */
  public record Content(Class<?> owner, String html, Function<Request, Reply> rest) {}

  private final PageAddress address;
  private final boolean onlyOwnUser;
  private final OpenTabs tabs;
  private final DocumentServer server;
  private volatile @Nullable Content content;

  /**
   * Starts to listen. Requests wait for {@link #serve}.
   *
   * @param onlyOwnUser whether another user is refused even with the secret, where the system tells
   */
  public PrivatePage(PageAddress address, boolean onlyOwnUser, OpenTabs tabs) throws IOException {
    this.tabs = tabs;
    this.address = address;
    this.onlyOwnUser = onlyOwnUser;
    server = DocumentServer.openGuarding(address.socket(), this::route);
  }

  public PageAddress address() {
    return address;
  }

  public OpenTabs tabs() {
    return tabs;
  }

  public void serve(Content content) {
    this.content = content;
  }

  /** Tells the open tabs, and all that come, why the command cannot go on. */
  public void fail(String why) {
    tabs.fail(why);
    content = new Content(PrivatePage.class, "failure.html", request -> Reply.NOT_FOUND);
  }

  @Override
  public void close() {
    tabs.close();
    server.close();
  }

  private Reply route(Request request) {
    String host = request.header("Host");
    Matcher path = PATH.matcher(request.path());
    if (!LOOPBACK.matcher(host).matches()
        || !path.matches()
        || !MessageDigest.isEqual(
            path.group(1).getBytes(UTF_8), address.secret().getBytes(UTF_8))) {
      return FORBIDDEN;
    }
    if (onlyOwnUser
        && !HARMLESS.matcher(path.group(2)).matches()
        && SocketOwners.read().isFromOtherUser(request.clientPort(), address.port())) {
      return OTHER_USER;
    }
    Reply reply = answer(request.withPath(path.group(2)));
    boolean ownOrigin = request.header("Origin").equals("http://" + host);
    return reply instanceof Reply.Upgrade && !ownOrigin ? FORBIDDEN : reply;
  }

  private Reply answer(Request request) {
    Content now = content;
    if (now == null) {
      return new Reply.NotYet(UNAVAILABLE);
    }
    if (request.path().equals("/")) {
      return tabs.keepOpen() ? read(now.owner().getResource(now.html()), "text/html") : UNAVAILABLE;
    }
    if (request.path().equals("/tab")) {
      return new Reply.Upgrade(OpenTabs.MAX_MESSAGE_BYTES, tabs::open);
    }
    Matcher file = FILE.matcher(request.path());
    if (file.matches()) {
      URL own = now.owner().getResource(file.group(1));
      URL found = own != null ? own : PrivatePage.class.getResource(file.group(1));
      if (found != null) {
        return read(found, file.group(2).equals("js") ? "text/javascript" : "text/css");
      }
    }
    return now.rest().apply(request);
  }

  private static Reply read(URL file, String type) {
    try {
      return new Reply.Document(200, type + "; charset=utf-8", Resources.toString(file, UTF_8));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
