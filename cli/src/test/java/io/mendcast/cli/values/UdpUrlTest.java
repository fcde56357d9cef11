package io.mendcast.cli.values;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.common.net.InetAddresses;
import io.mendcast.transport.endpoint.Endpoint;
import io.mendcast.transport.endpoint.UdpOptions;
import io.mendcast.transport.socket.Addresses;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UdpUrlTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          udp://@:1234 | 0.0.0.0:1234 | '' |
          UDP://@239.1.1.1:1234/ | 239.1.1.1:1234 | '' |
          rtp://10.0.0.1@232.1.1.1:1234 | 232.1.1.1:1234 | 10.0.0.1 |
          rtp://@10.0.0.1@232.1.1.1:1234 | 232.1.1.1:1234 | 10.0.0.1 |
          udp://10.0.0.1:9@:1234 | 0.0.0.0:1234 | 10.0.0.1 |
          udp://232.1.1.1:1/?sources=10.0.0.1,10.0.0.2&localaddr=10.0.0.9 | 232.1.1.1:1 | 10.0.0.1 10.0.0.2 | 10.0.0.9
          udp://239.1.1.1:1?miface=eth1&localaddr=0.0.0.0&localport=1 | 239.1.1.1:1 | '' | eth1
          udp://:1234?localaddr=10.0.0.9 | 10.0.0.9:1234 | '' |
          udp://@[::]:1234 | [::]:1234 | '' |
          udp://[fd00::1]@[ff3e::1]:1234 | [ff3e::1]:1234 | fd00::1 |
          udp://fd00::1@[ff3e::1]:1234?sources=fd00::2,[fd00::3] | [ff3e::1]:1234 | fd00::2 fd00::3 fd00::1 |
          udp://@[ff02::9%eth1]:1234 | [ff02::9]:1234 | '' | eth1
          udp://:1?pkt_size=188&fifo_size=9&overrun_nonfatal=1&buffer_size=9&reuse&timeout=9&ttl=2&connect=0& | 0.0.0.0:1 | '' |
          """)
  void readsAnInput(String url, String address, String sources, String nic) {
    Endpoint.Udp input = (Endpoint.Udp) EndpointParser.input(url);
    assertThat(Addresses.format(input.address())).isEqualTo(address);
    assertThat(
            input.options().sources().stream()
                .map(InetAddresses::toAddrString)
                .collect(Collectors.joining(" ")))
        .isEqualTo(sources);
    assertThat(input.options().interfaceName()).isEqualTo(nic);
  }

  @Test
  void anInputAdmitsItsSourcesOrAllButTheBlocked() {
    for (String url : Set.of("udp://:1?block=10.0.0.2", "udp://10.0.0.1@:1")) {
      UdpOptions options = ((Endpoint.Udp) EndpointParser.input(url)).options();
      assertThat(options.admits(InetAddresses.forString("10.0.0.1"))).isTrue();
      assertThat(options.admits(InetAddresses.forString("10.0.0.2"))).isFalse();
    }
  }

  @Test
  void readsAnOutput() {
    UdpOptions expected =
        new UdpOptions(
            Set.of(), Set.of(), "10.0.0.9", InetAddresses.forString("10.0.0.9"), 77, 16, 46, 7);
    assertThat(output("udp://239.1.1.1:1?localaddr=10.0.0.9&localport=77&ttl=16&dscp=46"))
        .isEqualTo(expected);
    assertThat(output("rtp://10.0.0.9@232.1.1.1:1?local_rtpport=77&ttl=16&tos=0xb8&reuse=1"))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource({"udp, 188, 1", "udp, 1315, 6", "udp, 1472, 7", "rtp, 376, 1", "rtp, 1316, 7"})
  void anOutputsDatagramsHoldWholePackets(String scheme, int size, int packets) {
    assertThat(output(scheme + "://127.0.0.1:1?pkt_size=" + size).maxPackets()).isEqualTo(packets);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true | udp://:1?sorces=10.0.0.1 | option sorces, which an input does not take
          true | udp://:1?connect=1 | option connect
          true | udp://:1?sources= | option sources without a value
          true | udp://:1?localport=2 | option localport with another port
          true | udp://:1?iface=eth0 | option iface without a group
          true | udp://10.0.0.1:1?localaddr=10.0.0.2 | option localaddr with another address
          true | udp://10.0.0.1@:1?block=10.0.0.1 | option block
          true | udp://232.1.1.1@10.0.0.1:1 | has 232.1.1.1 for a host
          true | udp://10.0.0.256@232.1.1.1:1 | has 10.0.0.256 for a host
          true | udp://10.0.0.1@[ff3e::1]:1 | mixes IPv4 and IPv6
          true | udp://@239.1.1.1 | is not an address and port
          false | rtp://239.1.1.1:1?fec=prompeg=l=5:d=20 | option fec, which an output does not take
          false | udp://239.1.1.1:1?sources=10.0.0.1 | option sources
          false | udp://10.0.0.255:1?broadcast=1 | option broadcast
          false | udp://239.1.1.1:1?ttl=256 | option ttl with a bad value; give a number from 0 to 255
          false | udp://239.1.1.1:1?ttl=1&ttl=2 | option ttl with several values
          false | udp://239.1.1.1:1?pkt_size=100 | option pkt_size with a bad value
          false | udp://239.1.1.1:1?dscp=1&tos=8 | option tos
          """)
  void refusesByNameWhatItWouldNotHonour(boolean input, String url, String words) {
    assertThatThrownBy(
            () -> (input ? EndpointParser.input(url) : EndpointParser.output(url)).toString())
        .hasMessageContaining(words);
  }

  @Test
  void refusesMoreSourcesThanAGroupCanBeJoinedFor() {
    String sources =
        IntStream.range(1, 12).mapToObj(i -> "10.0.0." + i).collect(Collectors.joining(","));
    assertThatThrownBy(() -> EndpointParser.input("udp://232.1.1.1:1?sources=" + sources))
        .hasMessageContaining("give 10 at most");
  }

  private static UdpOptions output(String url) {
    return ((Endpoint.Udp) EndpointParser.output(url)).options();
  }
}
