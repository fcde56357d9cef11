package io.mendcast.runtime.input;

import com.google.common.net.InetAddresses;
import io.mendcast.runtime.UdpOptions;
import io.mendcast.runtime.udp.InputStats;
import io.mendcast.runtime.udp.Notices;
import io.mendcast.runtime.udp.SourceSelector;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.util.Optional;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Datagrams of plain TS or of RTP, which their source has paced. The socket closes with its thread.
 */
final class UdpInput implements Input, Notices {
  private static final Logger LOG = LoggerFactory.getLogger(UdpInput.class);

  private final UdpSocket socket;
  private final String name;
  private final SourceSelector selector;

  UdpInput(UdpSocket socket, UdpOptions options) {
    this.socket = socket;
    String sources =
        options.sources().stream()
            .map(InetAddresses::toAddrString)
            .collect(Collectors.joining(","));
    name =
        "udp://"
            + Addresses.format(socket.localAddress())
            + (sources.isEmpty() ? "" : "?sources=" + sources);
    selector = new SourceSelector(options::admits, this);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public void feed(SenderDriver sender) {
    sender.readFrom(socket, selector);
  }

  @Override
  public long progress() {
    return socket.datagramsHeard();
  }

  @Override
  public InputStats stats() {
    return selector.stats();
  }

  @Override
  public Optional<String> problem() {
    return selector.problem(SystemClock.nowNanos());
  }

  @Override
  public void info(String text) {
    LOG.info("{}: {}", name, text);
  }

  @Override
  public void warn(String text) {
    LOG.warn("{}: {}", name, text);
  }
}
