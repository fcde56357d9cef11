package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;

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

  private static final String AT_ROOT = "<base href=\"./\">";
  private static final String IN_FOLDER = "<base href=\"../\">";

  private static final Map<String, Document> LOADED = new ConcurrentHashMap<>();

  private PlayerFiles() {}

  /**
   * Returns the page.
   *
   * @param inFolder whether it is asked for in a channel's folder, and so not at the site's root
   */
  static Reply page(int status, boolean inFolder) {
    Document page = load("page.html", "text/html").orElseThrow();
    String text = new String(page.body().get(0), UTF_8);
    return new Document(status, page.type(), inFolder ? text.replace(AT_ROOT, IN_FOLDER) : text);
  }

  /** Returns a script or a style sheet of the page, if there is one of that name. */
  static Optional<Document> named(String name) {
    if (name.equals(LIBRARY)) {
      return load(LIBRARY_FOLDER + name, "text/javascript");
    }
    if (!name.matches("[a-z0-9-]+\\.(js|css)")) {
      return Optional.empty();
    }
    return load(name, name.endsWith(".js") ? "text/javascript" : "text/css");
  }

  private static Optional<Document> load(String resource, String type) {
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
