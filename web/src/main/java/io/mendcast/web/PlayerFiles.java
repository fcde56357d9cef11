package io.mendcast.web;

import com.google.common.io.Resources;
import io.mendcast.transport.http.Reply;
import io.mendcast.transport.http.Reply.Document;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URL;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** The page and what it loads, all from the jar. */
final class PlayerFiles {
  private static final String LIBRARY = "mux.min.js";
  private static final String LIBRARY_FOLDER = "/META-INF/resources/webjars/mux.js/5.11.1/dist/";

  private static final Map<String, Document> LOADED = new ConcurrentHashMap<>();

  private PlayerFiles() {}

  static Reply page() {
    return load("page.html", "text/html").orElseThrow();
  }

  /** Returns a script or a style sheet of the page, if there is one of that name. */
  static Optional<Reply> named(String name) {
    if (name.equals(LIBRARY)) {
      return load(LIBRARY_FOLDER + name, "text/javascript");
    }
    if (!name.matches("[a-z-]+\\.(js|css)")) {
      return Optional.empty();
    }
    return load(name, name.endsWith(".js") ? "text/javascript" : "text/css");
  }

  private static Optional<Reply> load(String resource, String type) {
    return Optional.ofNullable(PlayerFiles.class.getResource(resource))
        .map(url -> LOADED.computeIfAbsent(resource, first -> read(url, type)));
  }

  private static Document read(URL url, String type) {
    try {
      return new Document(200, type + "; charset=utf-8", List.of(Resources.toByteArray(url)));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
