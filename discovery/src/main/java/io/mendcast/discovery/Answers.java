package io.mendcast.discovery;

import java.io.IOException;
import java.net.DatagramPacket;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import javax.jmdns.ServiceInfo;
import javax.jmdns.impl.DNSIncoming;
import javax.jmdns.impl.DNSRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The streams that the datagrams of a search have told of. */
final class Answers {
  private static final Logger LOG = LoggerFactory.getLogger(Answers.class);

  static final int MAX_STREAMS = 1000;

  /** By announcement, without the sender's port: a sender that restarts is still one stream. */
  private final Map<Announcement, FoundStream> streams = new LinkedHashMap<>();

  /** Takes any datagram, and passes over all but announcements. */
  void accept(DatagramPacket datagram, String interfaceName) {
    try {
      DNSIncoming message = new DNSIncoming(datagram);
      for (DNSRecord record :
          message.isResponse() ? message.getAllAnswers() : List.<DNSRecord>of()) {
        if (record instanceof DNSRecord.Text
            && record.getName().toLowerCase(Locale.ROOT).endsWith("." + Announcement.TYPE)) {
          ServiceInfo service = record.getServiceInfo(false);
          Announcement.read(service::getPropertyBytes)
              .map(each -> new FoundStream(each, datagram.getAddress(), interfaceName))
              .ifPresent(found -> note(found, record.getTTL()));
        }
      }
    } catch (IOException | RuntimeException e) {
      LOG.debug("passed over a datagram that is not multicast DNS");
    }
  }

  /** Returns them in the order of their names. */
  List<FoundStream> streams() {
    return streams.values().stream()
        .sorted(Comparator.comparing(each -> each.name().toString(), String.CASE_INSENSITIVE_ORDER))
        .toList();
  }

  /** A lifetime of 0 is a sender's goodbye. One heard on several interfaces keeps the first. */
  private void note(FoundStream found, int lifetimeSeconds) {
    Announcement key = found.announcement().withSenderPort(0);
    FoundStream known = streams.get(key);
    boolean same = known != null && known.announcement().equals(found.announcement());
    if (lifetimeSeconds == 0 && same) {
      streams.remove(key);
    } else if (lifetimeSeconds != 0 && !same && (known != null || streams.size() < MAX_STREAMS)) {
      streams.put(key, found);
    }
  }
}
