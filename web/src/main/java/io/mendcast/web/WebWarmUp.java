package io.mendcast.web;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.List;
import org.slf4j.LoggerFactory;

/** Serves an empty site to itself, so that a viewer's first request waits for no class to load. */
public final class WebWarmUp {
  private static final int PATIENCE_MILLIS = 5000;

  private WebWarmUp() {}

  @SuppressWarnings("try") // The channel is only held open.
  public static void run() {
    try {
      InetSocketAddress address = Addresses.freeOnLoopback();
      WebChannel.Label label = new WebChannel.Label("", 1);
      try (WebChannel channel =
          WebChannel.open(new Endpoint.Web(address, ""), label, AllowedOrigins.NONE)) {
        for (String path : List.of("/", "/channels.json", "/mux.min.js")) {
          fetch(address, path);
        }
      }
    } catch (IOException e) {
      LoggerFactory.getLogger(WebWarmUp.class).debug("the player starts cold: {}", e.getMessage());
    }
  }

  private static void fetch(InetSocketAddress address, String path) throws IOException {
    try (Socket socket = new Socket(address.getAddress(), address.getPort())) {
      socket.setSoTimeout(PATIENCE_MILLIS);
      socket.getOutputStream().write(("GET " + path + " HTTP/1.1\r\n\r\n").getBytes(US_ASCII));
      socket.getInputStream().readAllBytes();
    }
  }
}
