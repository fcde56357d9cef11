package io.mendcast.input.remote;

import com.google.common.net.InetAddresses;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Serves a folder on the loopback interface. {@code /go?URL} redirects, and sets a cookie. */
final class FakeSite implements AutoCloseable {
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final List<HttpExchange> requests = new CopyOnWriteArrayList<>();
  private final Path folder;
  private final HttpServer server;
  private volatile @Nullable Gate gate;
  private volatile boolean statesLengths = true;
  private volatile boolean breaksOff;
  private volatile String cookie = "ticket=1";

  FakeSite(Path folder, @Nullable SelfSigned tls) throws IOException {
    this.folder = folder;
    InetSocketAddress address = new InetSocketAddress(InetAddresses.forString("127.0.0.1"), 0);
    server = tls == null ? HttpServer.create(address, 0) : HttpsServer.create(address, 0);
    if (tls != null) {
      ((HttpsServer) server).setHttpsConfigurator(new HttpsConfigurator(tls.context()));
    }
    server.setExecutor(threads);
    server.createContext("/", this::answer);
    server.start();
  }

  /** Returns its URL, with a login such as {@code admin:pw@}, or none. */
  String url(String login) {
    String scheme = server instanceof HttpsServer ? "https" : "http";
    return scheme + "://" + login + "127.0.0.1:" + server.getAddress().getPort() + "/";
  }

  List<HttpExchange> requests() {
    return requests;
  }

  void guardWith(Gate wanted) {
    gate = wanted;
  }

  void setCookie(String header) {
    cookie = header;
  }

  void stateLengths(boolean wanted) {
    statesLengths = wanted;
  }

  /** Has it hang up before the last tenth of each file. */
  void breakOff() {
    breaksOff = true;
  }

  @Override
  public void close() {
    server.stop(0);
    threads.shutdownNow();
  }

  private void answer(HttpExchange exchange) throws IOException {
    requests.add(exchange);
    Gate guard = gate;
    String header = exchange.getRequestHeaders().getFirst("Authorization");
    String path = exchange.getRequestURI().getPath();
    try (exchange) {
      if (guard != null && !guard.admits("GET", exchange.getRequestURI().toString(), header)) {
        exchange.getResponseHeaders().add("WWW-Authenticate", guard.challenge());
        exchange.sendResponseHeaders(401, -1);
      } else if (path.equals("/go")) {
        exchange.getResponseHeaders().add("Location", exchange.getRequestURI().getQuery());
        exchange.getResponseHeaders().add("Set-Cookie", cookie);
        exchange.sendResponseHeaders(302, -1);
      } else {
        send(Files.readAllBytes(Path.of(folder + path)), exchange);
      }
    }
  }

  private void send(byte[] body, HttpExchange exchange) throws IOException {
    String range = exchange.getRequestHeaders().getFirst("Range");
    boolean part = range != null && statesLengths;
    int from = range != null && part ? Integer.parseInt(range.replaceAll("bytes=|-.*", "")) : 0;
    if (part) {
      String which = "bytes %d-%d/%d".formatted(from, body.length - 1, body.length);
      exchange.getResponseHeaders().add("Content-Range", which);
    }
    exchange.sendResponseHeaders(part ? 206 : 200, statesLengths ? body.length - from : 0);
    exchange.getResponseBody().write(body, from, (body.length - from) * (breaksOff ? 9 : 10) / 10);
    exchange.getResponseBody().flush();
  }
}
