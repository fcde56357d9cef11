package io.mendcast.cli.values;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static java.util.Objects.requireNonNullElse;

import com.google.common.base.CharMatcher;
import com.google.common.base.Splitter;
import com.google.common.collect.ImmutableSet;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.UdpOptions;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@code udp://} or {@code rtp://} URL as ffmpeg, VLC and IPTV lists write it: {@code
 * [SOURCE]@HOST:PORT/?OPTIONS}.
 */
final class UdpUrl {
  /**
   * Options that tune another program's buffers and timers, or RTCP, and so change nothing here.
   */
  private static final Set<String> HARMLESS =
      Set.of(
          "buffer_size",
          "recv_buffer_size",
          "send_buffer_size",
          "fifo_size",
          "overrun_nonfatal",
          "reuse",
          "reuse_socket",
          "timeout",
          "rw_timeout",
          "bitrate",
          "burst_bits",
          "rtcpport",
          "rtcp_port",
          "localrtcpport",
          "local_rtcpport");

  /** Options of the sending end, which an input's URL has often been copied from. */
  private static final Set<String> HARMLESS_IN_INPUT =
      Set.of("pkt_size", "ttl", "dscp", "tos", "broadcast", "listen", "write_to_source");

  private static final String[] LOCAL_PORT = {
    "localport", "local_port", "localrtpport", "local_rtpport"
  };

  /** An IPv6 group with a zone, which names its interface. */
  private static final Pattern ZONED_GROUP =
      Pattern.compile("(\\[(?i:ff)\\p{XDigit}{2}:[\\p{XDigit}:]*)%(?:25)?([^\\]\\d][^\\]]*)(].*)");

  /** What Linux lets one socket join of an IPv4 group (net.ipv4.igmp_max_msf). */
  private static final int MAX_SOURCES = 10;

  private static final int MAX_PORT = 65_535;
  private static final int RTP_HEADER_BYTES = 12;

  private final String url;
  private final boolean rtp;
  private final UrlQuery query;
  private final InetSocketAddress address;
  private final boolean multicast;

  /** What stands before the {@code @}. */
  private final @Nullable String source;

  private final @Nullable String zone;

  /** {@code rest} is what follows the scheme and its two slashes. */
  UdpUrl(String url, String rest, boolean rtp) {
    this.url = url;
    this.rtp = rtp;
    List<String> halves = Splitter.on('?').limit(2).splitToList(Values.trim(rest));
    query = new UrlQuery(url, halves.size() == 2 ? halves.get(1) : "");
    String authority = CharMatcher.is('/').trimTrailingFrom(halves.get(0));
    int at = authority.lastIndexOf('@');
    // Lists also have @SOURCE@GROUP, and VLC lets a port follow the source.
    String before = CharMatcher.is('@').trimFrom(authority.substring(0, at + 1));
    source = before.isEmpty() ? null : before.replaceFirst("^(\\[.*]|[^:]*):\\d+$", "$1");
    Matcher zoned = ZONED_GROUP.matcher(authority.substring(at + 1));
    zone = zoned.matches() ? zoned.group(2) : null;
    address =
        Values.address(
            zone == null ? authority.substring(at + 1) : zoned.group(1) + zoned.group(3));
    multicast = address.getAddress().isMulticastAddress();
  }

  Endpoint.Udp input() {
    List<String> sources = new ArrayList<>(query.takeList("sources", "source"));
    if (source != null) {
      sources.add(source);
    }
    InetAddress local = localAddress();
    InetSocketAddress heard =
        multicast || local == null ? address : new InetSocketAddress(local, address.getPort());
    if (!heard.equals(address) && !address.getAddress().isAnyLocalAddress()) {
      throw query.refuse("localaddr", "with another address than its host; give one of the two");
    }
    Integer port = query.takeNumber(0, MAX_PORT, LOCAL_PORT);
    if (port != null && port != 0 && port != address.getPort()) {
      throw query.refuse("localport", "with another port; write the one to listen on after the :");
    }
    UdpOptions options =
        UdpOptions.ofInput(hosts(sources), hosts(query.takeList("block")), interfaceName(local));
    if (multicast && options.sources().size() > MAX_SOURCES) {
      throw query.refuse("sources", "with too many hosts; give " + MAX_SOURCES + " at most");
    }
    if (options.sources().stream().anyMatch(options.blocked()::contains)) {
      throw query.refuse("block", "with a host that is also a source; leave one out");
    }
    query.takeIfOff("connect");
    query.ignore(HARMLESS);
    query.ignore(HARMLESS_IN_INPUT);
    query.refuseRest("an input");
    return new Endpoint.Udp(heard, rtp, options);
  }

  /** An output leaves from its {@code SOURCE}, so that a player can be given the same URL. */
  Endpoint.Udp output() {
    InetAddress local = localAddress();
    if (source != null) {
      if (local != null && !local.equals(host(source))) {
        throw query.refuse(
            "localaddr", "with another address than its source; give one of the two");
      }
      local = host(source);
    }
    Integer dscp = query.takeNumber(0, 63, "dscp");
    Integer tos = query.takeNumber(0, 255, "tos");
    if (tos != null) {
      if (dscp != null && dscp != tos >> 2) {
        throw query.refuse("tos", "with another class than its dscp; give one of the two");
      }
      dscp = tos >> 2;
    }
    UdpOptions options =
        new UdpOptions(
            Set.of(),
            Set.of(),
            interfaceName(local),
            local,
            requireNonNullElse(query.takeNumber(0, MAX_PORT, LOCAL_PORT), 0),
            query.takeNumber(0, 255, "ttl"),
            dscp,
            maxPackets());
    query.takeIfOff("broadcast");
    query.takeIfOff("write_to_source");
    query.ignore(HARMLESS);
    query.ignore(Set.of("connect"));
    query.refuseRest("an output");
    return new Endpoint.Udp(address, rtp, options);
  }

  /** People write 1316 for seven packets, also where an RTP header comes on top. */
  private int maxPackets() {
    int headerBytes = rtp ? RTP_HEADER_BYTES : 0;
    Integer bytes = query.takeNumber(headerBytes + PACKET_BYTES, MAX_PORT, "pkt_size");
    return bytes == null || bytes >= UdpOptions.MAX_PACKETS * PACKET_BYTES
        ? UdpOptions.MAX_PACKETS
        : (bytes - headerBytes) / PACKET_BYTES;
  }

  private @Nullable InetAddress localAddress() {
    String text = query.take("localaddr");
    return text == null || text.matches("0\\.0\\.0\\.0|\\[?::]?") ? null : host(text);
  }

  private @Nullable String interfaceName(@Nullable InetAddress local) {
    String name = query.take("iface", "miface");
    if (!multicast) {
      if (name != null) {
        throw query.refuse("iface", "without a group; choose an address with localaddr instead");
      }
      return null;
    }
    return name != null ? name : local != null ? local.getHostAddress() : zone;
  }

  private Set<InetAddress> hosts(List<String> names) {
    return names.stream().map(this::host).collect(ImmutableSet.toImmutableSet());
  }

  /** Reads the address of one host, which must be of the URL's IP version. */
  private InetAddress host(String name) {
    InetAddress host =
        HostNames.find(name)
            .orElseThrow(
                () -> Values.refuse(url, "has " + name + " for a host; give an IP address"));
    if (host.isMulticastAddress() || host.isAnyLocalAddress()) {
      throw Values.refuse(url, "has " + name + " for a host; give the address of a single one");
    }
    if (host.getClass() != address.getAddress().getClass()) {
      throw Values.refuse(url, "mixes IPv4 and IPv6; keep to one of them");
    }
    return host;
  }
}
