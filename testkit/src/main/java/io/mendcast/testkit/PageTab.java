package io.mendcast.testkit;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.WebSocket;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** Plays the part of a tab that has the page of {@code share} or {@code watch} open. */
public final class PageTab implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final HttpClient CLIENT =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

  private final BlockingQueue<String> messages = new LinkedBlockingQueue<>();
  private final WebSocket socket;

  /** Connects to the page at a URL, as its tab.js does. */
  public PageTab(String url) {
    String host = URI.create(url).getAuthority();
    socket =
        CLIENT
            .newWebSocketBuilder()
            .header("Origin", "http://" + host)
            .buildAsync(URI.create(url.replaceFirst("^http", "ws")).resolve("tab"), new Collector())
            .join();
  }

  public void send(Map<String, String> message) throws IOException {
    socket.sendText(JSON.writeValueAsString(message), true).join();
  }

  /** Returns the next message that has the words, and drops those before it. */
  public JsonNode await(String words) throws IOException, InterruptedException {
    String next = messages.take();
    while (!next.contains(words)) {
      next = messages.take();
    }
    return JSON.readTree(next);
  }

  @Override
  public void close() {
    socket.abort();
  }

  private final class Collector implements WebSocket.Listener {
    private final StringBuilder text = new StringBuilder();

    @Override
    public @Nullable CompletionStage<?> onText(WebSocket from, CharSequence part, boolean last) {
      text.append(part);
      if (last) {
        messages.add(text.toString());
        text.setLength(0);
      }
      from.request(1);
      return null;
    }
  }
}
