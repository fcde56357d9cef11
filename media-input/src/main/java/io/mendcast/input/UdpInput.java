package io.mendcast.input;

import com.google.common.net.InetAddresses;
import io.mendcast.input.udp.InputStats;
import io.mendcast.input.udp.Notices;
import io.mendcast.input.udp.RtcpSender;
import io.mendcast.input.udp.RtcpSettings;
import io.mendcast.input.udp.SourceSelector;
import io.mendcast.transport.driver.Inlet;
import io.mendcast.transport.driver.InputFilter;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.UdpOptions;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import java.net.InetSocketAddress;
import java.security.SecureRandom;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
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
  private final @Nullable RtcpSettings rtcp;
  private final boolean multicast;
  private @Nullable RtcpSender requests;

  UdpInput(UdpSocket socket, Endpoint.Udp endpoint, @Nullable RtcpSettings rtcp) {
    UdpOptions options = endpoint.options();
    this.rtcp = rtcp;
    multicast = endpoint.address().getAddress().isMulticastAddress();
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
  public void feed(Inlet inlet) {
    inlet.readFrom(socket, filter(() -> inlet.sender().guidance().keyFrameRequests()));
  }

  UdpSocket socket() {
    return socket;
  }

  /** Returns what makes a stream of the socket's datagrams. */
  InputFilter filter(LongSupplier keyFrameRequests) {
    if (rtcp == null) {
      return selector;
    }
    long seed = new SecureRandom().nextLong();
    requests = new RtcpSender(selector, rtcp, multicast, keyFrameRequests, this::send, this, seed);
    return requests;
  }

  boolean isHoldingBack() {
    return requests != null && requests.isHoldingBack(SystemClock.nowNanos());
  }

  private void send(byte[] datagram, InetSocketAddress to) {
    socket.send(datagram, to);
    socket.flush();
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
