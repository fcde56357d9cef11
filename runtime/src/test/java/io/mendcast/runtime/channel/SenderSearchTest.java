package io.mendcast.runtime.channel;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.discovery.Announcement;
import io.mendcast.discovery.Announcer;
import io.mendcast.discovery.FoundStream;
import io.mendcast.discovery.StreamName;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Link;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.UUID;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
@SuppressWarnings("try") // The announcer is only held open.
class SenderSearchTest {
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @Test
  void silenceMakesItFindTheNewPortOfARestartedSender() throws Exception {
    StreamName name = new StreamName(UUID.randomUUID().toString(), "");
    Announcement before =
        new Announcement(name, name.defaultGroup(), null, false).withSenderPort(40001);
    Link link = Link.on(Interfaces.loopback());
    FoundStream first = new FoundStream(before, LOOPBACK, link.nic().getName());
    BlockingQueue<InetSocketAddress> told = new LinkedBlockingQueue<>();

    try (Announcer restarted = Announcer.start(before.withSenderPort(40002), link);
        SenderSearch search = new SenderSearch(first, null, () -> 0, told::add)) {
      search.start();

      assertThat(told.take()).isEqualTo(new InetSocketAddress(LOOPBACK, 40001));
      assertThat(told.take()).isEqualTo(new InetSocketAddress(LOOPBACK, 40002));
    }
  }

  @Test
  void aHostOtherThanTheStatedSourceIsNotHandedOver() throws Exception {
    StreamName name = new StreamName(UUID.randomUUID().toString(), "");
    Announcement announced =
        new Announcement(name, name.defaultGroup(), null, false).withSenderPort(40001);
    FoundStream found = new FoundStream(announced, LOOPBACK, Interfaces.loopback().getName());
    BlockingQueue<InetSocketAddress> told = new LinkedBlockingQueue<>();

    try (SenderSearch search =
        new SenderSearch(found, InetAddress.getByName("127.0.0.2"), () -> 0, told::add)) {
      search.start();

      assertThat(told).isEmpty();
    }
  }
}
