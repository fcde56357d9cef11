package io.mendcast.transport.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.function.Function;

/** What a {@link DocumentServer} answers with. */
public sealed interface Reply permits Reply.Document, Reply.NotYet, Reply.Upgrade, HttpStream {
  /** The answer at a path that has nothing. */
  Document NOT_FOUND = new Document(404, "text/plain", "404 Not Found\n");

  /** A whole answer, with its HTTP status code and media type. Nobody may change its bytes. */
  record Document(int status, String type, List<byte[]> body) implements Reply {
    public Document(int status, String type, String text) {
      this(status, type, List.of(text.getBytes(UTF_8)));
    }
  }

  /** Keeps the client waiting and asks again, for some seconds. After them it gets a document. */
  record NotYet(Document atLast) implements Reply {}

  /**
   * Makes a WebSocket of the connection. Browsers let any site open one, so check its Origin first.
   *
   * @param maxMessageBytes a longer message closes it
   */
  record Upgrade(int maxMessageBytes, Function<WebSocket, WebSocket.Listener> listener)
      implements Reply {}
}
