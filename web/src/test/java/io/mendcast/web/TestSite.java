package io.mendcast.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.http.AllowedOrigins;
import io.mendcast.transport.socket.Addresses;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;

/** A free address on the loopback interface, for channels to be served at. */
final class TestSite {
  final InetSocketAddress address;

  TestSite() {
    try {
      address = Addresses.freeOnLoopback();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Its sender is present, so that a pause between a test's writes is no trouble to the page. */
  WebChannel add(String name, int position) throws IOException {
    WebChannel channel =
        WebChannel.open(
            new Endpoint.Web(address, ""),
            new WebChannel.Label(name, position),
            AllowedOrigins.NONE);
    channel.follow(() -> new SenderState(SenderState.Presence.PRESENT, false, false));
    return channel;
  }

  String url(String path) {
    return "http://127.0.0.1:" + address.getPort() + path;
  }

  InputStream open(String path) throws IOException {
    return URI.create(url(path)).toURL().openConnection(Proxy.NO_PROXY).getInputStream();
  }

  String text(String path) throws IOException {
    try (InputStream in = open(path)) {
      return new String(in.readAllBytes(), UTF_8);
    }
  }
}
