package io.mendcast.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Link;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.MulticastSocket;
import java.net.NetworkInterface;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import javax.jmdns.ServiceInfo;
import javax.jmdns.impl.DNSOutgoing;
import javax.jmdns.impl.DNSRecord;
import javax.jmdns.impl.constants.DNSConstants;
import javax.jmdns.impl.constants.DNSRecordClass;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Multicast DNS on the loopback interface. */
@Timeout(60)
@SuppressWarnings("try") // Announcers are only held open.
class SearchTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();
  private static final InetSocketAddress MDNS = new InetSocketAddress("224.0.0.251", 5353);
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
    assertThat(Search.isFromAnotherLink(elsewhere, Interfaces.loopback(), List.of())).isTrue();
    assertThat(Subnets.contain(Interfaces.loopback(), InetAddress.getByName("127.0.0.9"))).isTrue();
  }

  @Test
  void anIpv4AnswerFromTheSubnetOfAnotherLinkCountsOnlyThere() throws IOException {
    NetworkInterface lo = Interfaces.loopback();
    List<NetworkInterface> all = NetworkInterface.networkInterfaces().toList();
    Optional<NetworkInterface> other = all.stream().filter(nic -> !nic.equals(lo)).findFirst();
    assumeTrue(other.isPresent(), "needs a second interface");
    InetAddress onLoopback = InetAddress.getByName("127.0.0.9");

    assertThat(Search.isFromAnotherLink(onLoopback, other.get(), all)).isTrue();
    assertThat(Search.isFromAnotherLink(onLoopback, lo, all)).isFalse();
    assertThat(Search.isFromAnotherLink(onLoopback, other.get(), List.of(other.get()))).isFalse();
  }

  @Test
  void aSearchKeepsABoundedListAndHeedsGoodbyes() throws IOException {
    Answers answers = new Answers();
    for (int i = 0; i < 2 * Answers.MAX_STREAMS; i++) {
      answers.accept(datagram("stream " + i, 120), "lo");
    }
    assertThat(answers.streams()).hasSize(Answers.MAX_STREAMS);
    answers.accept(datagram("stream 0", 0), "lo");
    assertThat(answers.streams()).hasSize(Answers.MAX_STREAMS - 1);
  }

  @Test
  void aRestartedSenderIsOneStreamWithItsNewPortWhichTheOldGoodbyeLeaves() throws IOException {
    Answers answers = new Answers();

    answers.accept(datagram("stream", 40001, 120), "lo");
    answers.accept(datagram("stream", 40002, 120), "lo");
    answers.accept(datagram("stream", 40001, 0), "lo");

    assertThat(answers.streams())
        .map(each -> each.announcement().senderPort())
        .containsExactly(40002);
  }

  @Test
  void damagedDatagramsYieldOnlyGroups() throws IOException {
    Answers answers = new Answers();
    Random random = new Random(1);
    for (int i = 0; i < 3000; i++) {
      DatagramPacket datagram = datagram("stream", 120);
      datagram.getData()[random.nextInt(datagram.getLength())] = (byte) random.nextInt();
      answers.accept(datagram, "lo");
    }
    assertThat(answers.streams())
        .isNotEmpty()
        .allMatch(each -> each.announcement().group().getAddress().isMulticastAddress())
        .noneMatch(each -> each.name().toString().chars().anyMatch(Character::isISOControl));
  }

  @Test
  void aResponderKeepsFewOfTheRecordsThatItHears() throws Exception {
    Responder responder = new Responder(LOOPBACK);
    try (MulticastSocket socket = new MulticastSocket(new InetSocketAddress(LOOPBACK, 0))) {
      socket.setNetworkInterface(Interfaces.loopback());
      for (int i = 0; i < 3 * Responder.MAX_RECORDS; i++) {
        String type = "_other" + i + "._tcp.local.";
        DNSRecord record =
            new DNSRecord.Pointer(type, DNSRecordClass.CLASS_IN, false, 4500, "a." + type);
        // The cache may be cleared just as the record has been added.
        while (responder.getCache().getDNSEntry(record) == null) {
          socket.send(response(record));
          Thread.sleep(1);
        }
      }
      assertThat(responder.getCache().allValues()).hasSizeLessThanOrEqualTo(Responder.MAX_RECORDS);
      assertThat(responder.getServiceTypes().keySet()).isSubsetOf(Announcement.TYPE);
    } finally {
      new Thread(responder::close).start();
    }
  }

  private static Announcement announcement(String sender, String channel) {
    StreamName name = new StreamName(sender, channel);
    return new Announcement(name, name.defaultGroup(), null, false);
  }

  private static DatagramPacket datagram(String name, int lifetimeSeconds) throws IOException {
    return datagram(name, 0, lifetimeSeconds);
  }

  private static DatagramPacket datagram(String name, int senderPort, int lifetimeSeconds)
      throws IOException {
    ServiceInfo service =
        ServiceInfo.create(
            Announcement.TYPE,
            name,
            5000,
            0,
            0,
            announcement(name, "").withSenderPort(senderPort).entries());
    return response(
        new DNSRecord.Text(
            service.getQualifiedName(),
            DNSRecordClass.CLASS_IN,
            true,
            lifetimeSeconds,
            service.getTextBytes()));
  }

  private static DatagramPacket response(DNSRecord record) throws IOException {
    DNSOutgoing message = new DNSOutgoing(DNSConstants.FLAGS_QR_RESPONSE | DNSConstants.FLAGS_AA);
    message.addAnswer(record, 0);
    byte[] bytes = message.data();
    return new DatagramPacket(bytes, bytes.length, MDNS);
  }
}
