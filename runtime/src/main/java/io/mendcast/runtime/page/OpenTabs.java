package io.mendcast.runtime.page;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Ascii;
import com.google.common.collect.EvictingQueue;
import io.mendcast.transport.http.WebSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The tabs that have a private page open, each by the WebSocket of its {@code tab.js}. They get
 * what a terminal would show, and can ask for the end. Messages are JSON, with a field {@code
 * type}. Any thread may use it.
 */
public final class OpenTabs {
  private static final Logger LOG = LoggerFactory.getLogger(OpenTabs.class);
  private static final ObjectMapper JSON = new ObjectMapper();

  /** Enough for a key file in Base64. */
  static final int MAX_MESSAGE_BYTES = 32_000;

  static final int MAX_TABS = 32;
  static final int MAX_WARNINGS = 10;
  private static final int MAX_WARNING_CHARS = 600;

  /** Takes what a page's own script says. It is called on the port's thread. */
  public interface Listener {
    void handleMessage(WebSocket tab, JsonNode message);

    void handleClose(WebSocket tab);
  }

  private final List<WebSocket> open = new ArrayList<>();
  private final Queue<String> warnings = EvictingQueue.create(MAX_WARNINGS);
  private final CompletableFuture<Void> end = new CompletableFuture<>();
  private volatile @Nullable Listener listener;
  private @Nullable String failure;
  private @Nullable Duration patience;

  /** Completes when the patience runs out, unless a tab comes first and cancels it. */
  private CompletableFuture<Boolean> deserted = new CompletableFuture<>();

  private final CompletableFuture<Void> failureTold = new CompletableFuture<>();

  /** Returns a message of a type, for more fields to be added. */
  public static ObjectNode message(String type) {
    return JSON.createObjectNode().put("type", type);
  }

  public void listen(Listener listener) {
    this.listener = listener;
  }

  /** Returns a future that completes when the user has quit, or has left for too long. */
  public CompletableFuture<Void> end() {
    return end.copy();
  }

  /**
   * Ends the page whenever it has had no tab for a time. The first tab has twice as long, since the
   * browser may have to start.
   */
  public synchronized void endWhenDeserted(Duration time) {
    patience = time;
    countDown(2);
  }

  /** Ends the page, as its button does. */
  public void quit() {
    end.complete(null);
  }

  /** Shows a line of the log. Tabs that come later get the last few. */
  public synchronized void warn(String line) {
    warnings.add(Ascii.truncate(line, MAX_WARNING_CHARS, "..."));
    List.copyOf(open).forEach(this::sendWarnings);
  }

  /** Returns a future that completes when a tab has got the failure, or none is awaited. */
  public CompletableFuture<Object> failureTold() {
    return CompletableFuture.anyOf(failureTold, end);
  }

  synchronized void fail(String why) {
    failure = why;
    List.copyOf(open).forEach(this::sendFailure);
  }

  /** Puts the end off, as for a tab that is being loaded, and returns false if it is too late. */
  public synchronized boolean keepOpen() {
    countDown(1);
    return !end.isDone();
  }

  /** Runs on the port's thread, as does all that follows on the connection. */
  synchronized WebSocket.Listener open(WebSocket socket) {
    if (open.size() == MAX_TABS) {
      String why = "This page is open in " + MAX_TABS + " tabs. Close some, and load it again.";
      socket.send(message("crowded").put("why", why).toString());
      socket.close();
    } else {
      open.add(socket);
      countDown(1);
      sendWarnings(socket);
      sendFailure(socket);
    }
    return new Tab(socket);
  }

  synchronized void close() {
    quit();
    List.copyOf(open).forEach(WebSocket::close);
  }

  @SuppressWarnings("FutureReturnValueIgnored") // Its callback only completes another future.
  private void countDown(int times) {
    deserted.cancel(false);
    if (patience != null && open.isEmpty()) {
      deserted = new CompletableFuture<>();
      deserted
          .completeOnTimeout(true, times * patience.toMillis(), TimeUnit.MILLISECONDS)
          .thenRun(() -> endFor("no tab has the page open"));
    }
  }

  private void endFor(String reason) {
    if (!end.isDone()) {
      LOG.info("ending, since {}", reason);
      end.complete(null);
    }
  }

  private void sendWarnings(WebSocket socket) {
    ObjectNode message = message("log");
    warnings.forEach(message.putArray("lines")::add);
    socket.send(message.toString());
  }

  private void sendFailure(WebSocket socket) {
    if (failure != null) {
      socket.send(message("failed").put("why", failure).toString());
      failureTold.complete(null);
    }
  }

  private synchronized boolean isOpen(WebSocket socket) {
    return open.contains(socket);
  }

  private synchronized void remove(WebSocket socket) {
    open.remove(socket);
    countDown(1);
  }

  private final class Tab implements WebSocket.Listener {
    private final WebSocket socket;

    Tab(WebSocket socket) {
      this.socket = socket;
    }

    @Override
    public void handleText(String text) {
      Listener page = listener;
      try {
        JsonNode message = JSON.readTree(text);
        if (message.path("type").asText().equals("quit")) {
          endFor("Quit was pressed");
        } else if (page != null && isOpen(socket)) {
          page.handleMessage(socket, message);
        }
      } catch (JsonProcessingException e) {
        handleFault("a text that is not JSON");
      }
    }

    @Override
    public void handleBytes(byte[] message) {
      handleFault("a message that is not text");
    }

    @Override
    public void handleFault(String what) {
      LOG.debug("closing a tab that has sent {}", what);
      socket.close();
    }

    @Override
    public void handleClose() {
      remove(socket);
      Listener page = listener;
      if (page != null) {
        page.handleClose(socket);
      }
    }
  }
}
