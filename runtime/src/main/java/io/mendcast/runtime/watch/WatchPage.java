package io.mendcast.runtime.watch;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.net.InetAddresses;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.Search;
import io.mendcast.runtime.channel.ChannelRunner;
import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.keys.WireFactory;
import io.mendcast.runtime.page.OpenTabs;
import io.mendcast.runtime.page.PrivatePage;
import io.mendcast.runtime.status.StatusMonitor;
import io.mendcast.text.Platform;
import io.mendcast.transport.http.DocumentServer.Request;
import io.mendcast.transport.http.Reply;
import io.mendcast.transport.http.WebSocket;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.web.WebChannel;
import io.mendcast.web.WebSite;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The page that lists the streams, and plays the one that each tab picks. A tab keeps its pick in
 * its address and states it when it connects, so nothing is lost when this process is restarted.
 */
public final class WatchPage implements AutoCloseable {
  /** Each takes one of the six connections that a browser opens to a server. */
  static final int MAX_PLAYING_TABS = 4;

  private static final long STEP_MILLIS = 50;

  /** A tab that has picked a stream, and the last that it was told of it. */
  private static final class Tab {
    final Pick pick;
    String told = "";

    Tab(Pick pick) {
      this.pick = pick;
    }
  }

  private final PrivatePage page;
  private final WebSite site;
  private final Player player;
  private final StreamFinder finder;
  private final ViewerKeys keys;
  private final Map<WebSocket, Tab> tabs = new ConcurrentHashMap<>();

  // Only the thread of run() uses these.
  private final Map<Pick, Viewing> viewings = new HashMap<>();
  private final List<CompletableFuture<?>> stopping = new ArrayList<>();
  private int folders;

  /**
   * Serves it as the content of a private page.
   *
   * @param key the key for every stream, until the viewer gives another; null if there is none
   * @param recording the MP4 file that each stream is also written to, if there is one
   * @param viewerName what the senders call this viewer
   */
  public WatchPage(
      PrivatePage page,
      NetworkWait.Attempt<Search> searches,
      @Nullable WireFactory key,
      @Nullable Path recording,
      String viewerName)
      throws IOException {
    this.page = page;
    site = WebSite.hostedAt(page.address().socket());
    player = new Player(page.address().socket(), recording, viewerName);
    keys = new ViewerKeys(key);
    finder = new StreamFinder(searches);
    finder.start();
    page.tabs().listen(new Commands());
    page.serve(new PrivatePage.Content(WatchPage.class, "watch.html", this::answer));
  }

  /** Plays what the tabs pick, and returns when the page has ended. */
  public void run() throws InterruptedException {
    CompletableFuture<Void> end = page.tabs().end();
    while (!end.isDone()) {
      step(SystemClock.nowNanos());
      Thread.sleep(STEP_MILLIS);
    }
  }

  /** Waits for the receivers to end. Call it on the thread that has run the page. */
  @Override
  public void close() {
    finder.close();
    viewings.values().forEach(viewing -> stopping.add(viewing.stop()));
    stopping.forEach(CompletableFuture::join);
    site.close();
  }

  private void step(long nowNanos) {
    Map<WebSocket, Tab> open = Map.copyOf(tabs);
    for (Tab tab : open.values()) {
      viewings.computeIfAbsent(tab.pick, pick -> new Viewing(this::receiver, nowNanos));
    }
    stopping.removeIf(CompletableFuture::isDone);
    for (Map.Entry<Pick, Viewing> each : Map.copyOf(viewings).entrySet()) {
      boolean picked = open.values().stream().anyMatch(tab -> tab.pick.equals(each.getKey()));
      keepOrStop(each.getKey(), each.getValue(), picked, nowNanos);
    }
    open.forEach(this::tell);
  }

  /** Each receiver gets a new folder, so that a page never takes one's stream for another's. */
  private ChannelRunner receiver(
      FoundStream stream, WireFactory wires, Consumer<WebChannel> whenServed) {
    ChannelRunner receiver = player.receiver(stream, wires, String.valueOf(++folders), whenServed);
    StatusMonitor.logUntilEnd(receiver);
    return receiver;
  }

  private void keepOrStop(Pick pick, Viewing viewing, boolean picked, long nowNanos) {
    if (picked) {
      viewing.keep(nowNanos);
    } else if (viewing.hasPlayers()) {
      page.tabs().keepOpen();
    } else if (viewing.isAbandoned(nowNanos)) {
      stopping.add(viewing.stop());
      viewings.remove(pick);
      return;
    }
    viewing.update(finder.find(pick), keys.of(pick));
  }

  private void tell(WebSocket socket, Tab tab) {
    Viewing viewing = viewings.get(tab.pick);
    String state = viewing == null ? "" : about(tab.pick, viewing.state());
    if (!state.equals(tab.told)) {
      tab.told = state;
      socket.send(state);
    }
  }

  /** The tab may have picked another stream by the time that it gets the message. */
  private static String about(Pick pick, ObjectNode message) {
    return message.put("name", pick.name()).put("group", pick.group()).toString();
  }

  private Reply answer(Request request) {
    return switch (request.path()) {
      case "/streams.json" ->
          new Reply.Document(200, "application/json", streams(request.parameter("name")));
      case "/player.html" -> site.answer(request.withPath("/"));
      default -> site.answer(request);
    };
  }

  /** Lists the streams that fit a name as they do on the command line, or all if it is empty. */
  private String streams(String name) {
    boolean hasLooked = finder.hasLooked();
    List<FoundStream> all = finder.streams();
    boolean exact = all.stream().anyMatch(each -> each.name().is(name));
    ObjectNode json =
        OpenTabs.message("streams")
            .put("hasLooked", hasLooked)
            .put("isFull", all.size() == Search.MAX_STREAMS)
            .put("systemAdvice", Platform.current().howToAllowMulticast().orElse(null))
            .put("trouble", finder.trouble());
    ArrayNode list = json.putArray("streams");
    for (FoundStream stream : all) {
      if (name.isEmpty() || (exact ? stream.name().is(name) : stream.name().answersTo(name))) {
        Pick pick = Pick.of(stream);
        list.addObject()
            .put("name", pick.name())
            .put("group", pick.group())
            .put("host", InetAddresses.toAddrString(stream.host()))
            .put("needsKey", stream.announcement().keyNeeded() && keys.of(pick) == null);
      }
    }
    return json.toString();
  }

  /** What watch.js says. */
  private final class Commands implements OpenTabs.Listener {
    @Override
    public void handleMessage(WebSocket socket, JsonNode message) {
      Pick pick = new Pick(message.path("name").asText(), message.path("group").asText());
      switch (message.path("type").asText()) {
        case "pick" -> pick(socket, pick);
        case "leave" -> tabs.remove(socket);
        case "key" ->
            keys.give(pick, message.path("file").asText(), message.path("content").asText())
                .ifPresent(
                    why -> socket.send(about(pick, OpenTabs.message("no-key").put("why", why))));
        case "drop-key" -> keys.drop(pick);
        default -> socket.close();
      }
    }

    @Override
    public void handleClose(WebSocket socket) {
      tabs.remove(socket);
    }

    private void pick(WebSocket socket, Pick pick) {
      if (tabs.size() < MAX_PLAYING_TABS || tabs.containsKey(socket)) {
        tabs.put(socket, new Tab(pick));
      } else {
        String why = MAX_PLAYING_TABS + " tabs have a stream open, so close one of them first";
        socket.send(about(pick, Viewing.state("failed").put("why", why)));
      }
    }
  }
}
