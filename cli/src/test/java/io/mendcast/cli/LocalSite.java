package io.mendcast.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.Proxy;
import java.net.URI;
import java.util.function.Predicate;

/** A free port of the loopback interface, and a client of what a process serves there. */
record LocalSite(int port) {
  LocalSite() {
    this(Mendcast.freePort());
  }

  InputStream get(String path) throws IOException {
    URI uri = URI.create("http://127.0.0.1:" + port + path);
    return uri.toURL().openConnection(Proxy.NO_PROXY).getInputStream();
  }

  String text(String path) throws IOException {
    try (InputStream in = get(path)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }

  JsonNode json(String path) throws IOException {
    return new ObjectMapper().readTree(text(path));
  }

  JsonNode await(String path, Predicate<JsonNode> wanted) throws IOException, InterruptedException {
    JsonNode json = json(path);
    while (!wanted.test(json)) {
      Thread.sleep(50);
      json = json(path);
    }
    return json;
  }
}
