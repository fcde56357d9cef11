package io.mendcast.discovery;

import static io.mendcast.discovery.Timing.MILLISECOND;

import com.google.common.net.InetAddresses;
import io.mendcast.transport.dns.DnsMessage;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Responders and queriers on one link and a virtual clock. Each loses multicast on its own. */
final class VirtualLink {
  static final InetAddress HOST = InetAddresses.forString("10.0.0.1");

  record Sent(long nanos, DnsMessage message) {}

  final List<Sent> multicast = new ArrayList<>();
  final List<Responder> responders = new ArrayList<>();
  final List<Querier> queriers = new ArrayList<>();
  private final Random random;
  double loss;
  boolean keepFresh;
  long nowNanos;
  private int port = 40_000;

  VirtualLink(long seed) {
    random = new Random(seed);
  }

  Responder startSender(String text) {
    StreamName name = new StreamName(text, "");
    Announcement announcement =
        new Announcement(name, name.defaultGroup(), null, false).withSenderPort(port++);
    Responder responder = new Responder(announcement, HOST, random, nowNanos);
    responders.add(responder);
    return responder;
  }

  Querier startReceiver() {
    Querier querier = new Querier("eth0", random, nowNanos);
    queriers.add(querier);
    multicast.add(new Sent(nowNanos, Querier.ONE_SHOT));
    for (Responder responder : responders) {
      responder
          .handleOneShot(Querier.ONE_SHOT, nowNanos)
          .ifPresent(reply -> querier.handle(overTheWire(reply), HOST, nowNanos));
    }
    return querier;
  }

  /** What is sent within one step of 10 ms is heard only at its end. */
  void run(double seconds) {
    for (long step = Math.round(seconds * 100); step > 0; step--) {
      nowNanos += 10 * MILLISECOND;
      List<DnsMessage> due = new ArrayList<>();
      responders.forEach(each -> each.poll(nowNanos).ifPresent(due::add));
      queriers.forEach(each -> each.poll(nowNanos, keepFresh).ifPresent(due::add));
      due.forEach(this::send);
    }
  }

  void send(DnsMessage message) {
    DnsMessage heard = overTheWire(message);
    multicast.add(new Sent(nowNanos, heard));
    responders.stream().filter(any -> arrives()).forEach(each -> each.handle(heard, nowNanos));
    queriers.stream().filter(any -> arrives()).forEach(each -> each.handle(heard, HOST, nowNanos));
  }

  /** Returns when the responses, or else the queries, were multicast, in seconds. */
  List<Double> times(boolean responses) {
    return multicast.stream()
        .filter(each -> each.message.isResponse() == responses)
        .map(each -> (double) each.nanos / 1e9)
        .toList();
  }

  static List<String> names(Querier querier) {
    return querier.streams().map(each -> each.name().toString()).toList();
  }

  private boolean arrives() {
    return random.nextDouble() >= loss;
  }

  private static DnsMessage overTheWire(DnsMessage message) {
    return DnsMessage.read(message.write()).orElseThrow();
  }
}
