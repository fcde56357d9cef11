package io.mendcast.runtime.share;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.mendcast.encoder.settings.EncoderSettings;
import io.mendcast.encoder.settings.Recovery;
import io.mendcast.input.Input;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.runtime.page.OpenTabs;
import io.mendcast.runtime.page.PageAddress;
import io.mendcast.runtime.page.PrivatePage;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.transport.driver.SenderDriver;
import io.mendcast.transport.endpoint.GroupSettings;
import io.mendcast.transport.endpoint.GroupSockets;
import io.mendcast.transport.endpoint.Interfaces;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.UdpSocket;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;

/** The page, with a real sender on the loopback interface behind it. */
final class ServedPage implements AutoCloseable {
  final InetSocketAddress address = Addresses.freeOnLoopback();

  /** What the sender has sent, a packet at a time, with a character for each byte. */
  final BlockingQueue<String> sent = new LinkedBlockingQueue<>();

  private final CompletableFuture<String> url = new CompletableFuture<>();
  private final NetworkThread network = NetworkThread.start();
  private final PrivatePage site =
      new PrivatePage(PageAddress.draw(address.getPort()), false, new OpenTabs());
  private final SharePage page =
      new SharePage(
          site,
          "Room <4>",
          new EncoderSettings(3e6, Recovery.KEYFRAME, 1, 1, Duration.ofMillis(300)),
          () -> url.complete(site.address().url()));

  ServedPage() throws IOException, InterruptedException {
    InetSocketAddress group = new InetSocketAddress("239.255.77.9", address.getPort());
    Sender sender =
        new Sender(SenderSettings.builder(group).encodedRate(3e6).build(), Wire.plain(), 1);
    sender.tapPackets(packet -> sent.add(new String(packet, ISO_8859_1)));
    GroupSettings loopback = new GroupSettings(group, Interfaces.byName("127.0.0.1"), null, 1, 0);
    UdpSocket socket = new GroupSockets(network, loopback).bindSender(null);
    input().feed(SenderDriver.start(sender, socket).inlet());
  }

  String url() {
    return url.join();
  }

  Input input() {
    return page.input();
  }

  void awaitSent(String words) throws InterruptedException {
    take(sent, words);
  }

  /** Returns the next text that has the words, and drops those before it. */
  static String take(BlockingQueue<String> queue, String words) throws InterruptedException {
    String next = queue.take();
    while (!next.contains(words)) {
      next = queue.take();
    }
    return next;
  }

  @Override
  public void close() {
    page.close();
    site.close();
    input().close();
    network.close();
  }
}
