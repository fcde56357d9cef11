package io.mendcast.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Link;
import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Multicast DNS on the loopback interface. */
@Timeout(60)
@SuppressWarnings("try") // Announcers are only held open.
class SearchTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  @Test
  void theChannelsOfASenderAreFoundByName() throws Exception {
    String sender = "<i>\"\uD83D\uDE00.\" " + UUID.randomUUID() + "=".repeat(100);
    Announcement news = announcement(sender, "news");
    Announcement sport = announcement(sender, "sport");
    Link link = Link.on(Interfaces.loopback());
    try (Announcer first = Announcer.start(news, link);
        Announcer second = Announcer.start(sport, link);
        Search search = Search.on(LOOPBACK.getHostAddress())) {
      assertThat(search.find(sender + " / sport", PATIENCE))
          .containsExactly(new FoundStream(sport, LOOPBACK, link.nic().getName()));
      assertThat(search.find(sender + " / news", PATIENCE)).hasSize(1);
      assertThat(search.find(sender, PATIENCE))
          .map(FoundStream::announcement)
          .containsExactly(news, sport);
      assertThat(search.explainNothing("a\nb")).contains("\"a b\"", "mendcast list");
    }
  }

  @Test
  void anIpv6AnswerCountsOnlyOnItsSendersLink() throws IOException {
    InetAddress elsewhere = InetAddress.getByName("fd77::1");
    assertThat(MdnsSocket.isFromAnotherLink(elsewhere, Interfaces.loopback(), List.of())).isTrue();
    assertThat(MdnsSocket.isOn(Interfaces.loopback(), InetAddress.getByName("127.0.0.9"))).isTrue();
  }

  @Test
  void anIpv4AnswerFromTheSubnetOfAnotherLinkCountsOnlyThere() throws IOException {
    NetworkInterface lo = Interfaces.loopback();
    List<NetworkInterface> all = NetworkInterface.networkInterfaces().toList();
    Optional<NetworkInterface> other = all.stream().filter(nic -> !nic.equals(lo)).findFirst();
    assumeTrue(other.isPresent(), "needs a second interface");
    InetAddress onLoopback = InetAddress.getByName("127.0.0.9");

    assertThat(MdnsSocket.isFromAnotherLink(onLoopback, other.get(), all)).isTrue();
    assertThat(MdnsSocket.isFromAnotherLink(onLoopback, lo, all)).isFalse();
    assertThat(MdnsSocket.isFromAnotherLink(onLoopback, other.get(), List.of(other.get())))
        .isFalse();
  }

  private static Announcement announcement(String sender, String channel) {
    StreamName name = new StreamName(sender, channel);
    return new Announcement(name, name.defaultGroup(), null, false);
  }
}
