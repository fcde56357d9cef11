package io.mendcast.cli.terminal;

import io.mendcast.runtime.channel.NetworkWait;
import io.mendcast.runtime.status.StatusMonitor;
import io.mendcast.text.Failure;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NotReadyException;
import java.io.IOException;
import java.net.InetSocketAddress;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the status page from the time that this host has its address. No channel waits for it. */
final class StatusPage implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(StatusPage.class);

  private final StatusMonitor monitor;
  private final NetworkWait networkWait = new NetworkWait("the status page is ");
  private boolean closed;

  StatusPage(StatusMonitor monitor) {
    this.monitor = monitor;
  }

  /** Fails at once for what waiting cannot mend, such as a port in use. */
  void start(NetworkWait.Attempt<InetSocketAddress> address)
      throws IOException, InterruptedException {
    try {
      serve(address.run());
    } catch (NotReadyException notYet) {
      Thread thread = new Thread(() -> serveLater(address), "status");
      thread.setDaemon(true);
      thread.start();
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    networkWait.stop();
  }

  private void serveLater(NetworkWait.Attempt<InetSocketAddress> address) {
    try {
      networkWait.retry(() -> serve(address.run()));
    } catch (IOException | InterruptedException | Failure e) {
      LOG.error("there is no status page, and the streams carry on: {}", e.getMessage());
    }
  }

  private synchronized InetSocketAddress serve(InetSocketAddress address) throws IOException {
    if (!closed) {
      Addresses.requireLocal(address.getAddress());
      monitor.serve(address, Version.text());
      LOG.info("the status page is at {}", Service.statusUrl(address));
    }
    return address;
  }
}
