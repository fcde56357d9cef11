package io.mendcast.transport.driver;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.Router;
import io.mendcast.transport.socket.UdpSocket;

/** Drives an engine that only exchanges datagrams, until it is stopped. */
public final class ProxyDriver extends Driver {
  private ProxyDriver(Engine engine, UdpSocket socket) {
    super(engine, Router.direct(engine), socket);
  }

  /** Starts an engine that hears its children, and reports upstream, on one socket. */
  public static ProxyDriver start(Engine engine, UdpSocket socket) {
    ProxyDriver driver = new ProxyDriver(engine, socket);
    driver.start();
    return driver;
  }

  @Override
  void afterStep() {}
}
