package io.mendcast.discovery;

import static io.mendcast.discovery.Timing.ONE_SHOT_TTL_SECONDS;
import static io.mendcast.discovery.Timing.SECOND;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.mendcast.transport.dns.DnsMessage;
import io.mendcast.transport.dns.DnsRecord;
import java.net.InetAddress;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;

/**
 * The streams of one link, and when to ask for more (RFC 6762, section 5.2). It has no socket and
 * no clock. Its owner sends {@link #ONE_SHOT} at the start, and then what it polls.
 */
final class Querier {
  static final int MAX_STREAMS = 1000;

  static final DnsMessage.Question QUESTION =
      new DnsMessage.Question(Announcement.TYPE, DnsRecord.PTR);

  /**
   * The first query. Sent from a port other than 5353, it is answered by unicast at once, even by a
   * sender that has just multicast its records and must now keep quiet for a second.
   */
  static final DnsMessage ONE_SHOT = query(List.of());

  private static final long MAX_INTERVAL_NANOS = 3600 * SECOND;

  /**
   * After an outage that no interface shows, a list has lost its streams, and only a query brings
   * them back. So it asks this often, though section 5.2 would have it go on doubling.
   */
  private static final long MAX_LIST_INTERVAL_NANOS = 30 * SECOND;

  private static final long MAX_TTL_SECONDS = 4500;

  /** Known answers must fit one Ethernet frame. Senders that find no room answer again. */
  private static final int KNOWN_ANSWERS_BYTES = 1400;

  /** What a known answer takes besides its first label. */
  private static final int POINTER_BYTES = 15;

  private record Entry(FoundStream stream, String instance, long heardNanos, long ttlNanos) {
    long leftNanos(long nowNanos) {
      return heardNanos + ttlNanos - nowNanos;
    }
  }

  /** By {@link Announcement#identity}. */
  private final Map<Announcement, Entry> entries = new LinkedHashMap<>();

  private final String interfaceName;
  private final Random random;

  /** Of a record's lifetime. It differs between hosts, so that one asks and all hear the answer. */
  private final double refreshShare;

  private long intervalNanos;
  private long dueNanos;
  private long askedNanos;
  private boolean askedByAnother;

  Querier(String interfaceName, Random random, long nowNanos) {
    this.interfaceName = interfaceName;
    this.random = random;
    refreshShare = random.nextDouble(0.18, 0.2);
    intervalNanos = SECOND + Timing.jitterNanos(random);
    askedNanos = nowNanos;
    dueNanos = nowNanos + intervalNanos;
  }

  /** Takes a message that came from port 5353. */
  void handle(DnsMessage message, InetAddress from, long nowNanos) {
    for (DnsRecord record : message.claims()) {
      Announcement.in(record)
          .map(each -> new FoundStream(each, from, interfaceName))
          .ifPresent(found -> note(found, record, message.isResponse(), nowNanos));
    }
    // Another host's query draws the answers that ours would, unless it knows more (section 7.3).
    if (!message.isResponse()
        && message.questions().contains(QUESTION)
        && dueNanos - nowNanos < intervalNanos / 2) {
      List<DnsRecord> known = knownAnswers(nowNanos);
      askedByAnother |=
          message.answers().stream().allMatch(its -> known.stream().anyMatch(its::says));
    }
  }

  /**
   * Returns the query that is due. The wait doubles after each.
   *
   * @param keepFresh whether it keeps a list, and so asks also for streams that are about to
   *     expire, or have
   */
  Optional<DnsMessage> poll(long nowNanos, boolean keepFresh) {
    entries.values().removeIf(each -> each.leftNanos(nowNanos) <= 0);
    boolean ask =
        keepFresh && entries.values().stream().anyMatch(each -> needsRefresh(each, nowNanos));
    if (nowNanos >= dueNanos) {
      ask |= !askedByAnother;
      askedByAnother = false;
      long waitedNanos = intervalNanos + nowNanos - dueNanos;
      long mostNanos = keepFresh ? MAX_LIST_INTERVAL_NANOS : MAX_INTERVAL_NANOS;
      intervalNanos = Math.min(2 * waitedNanos, mostNanos) + Timing.jitterNanos(random);
      dueNanos = nowNanos + intervalNanos;
    }
    if (!ask) {
      return Optional.empty();
    }
    askedNanos = nowNanos;
    List<DnsRecord> known = new ArrayList<>();
    int bytes = 0;
    for (DnsRecord each : knownAnswers(nowNanos)) {
      bytes += POINTER_BYTES + each.target().getBytes(UTF_8).length - Announcement.TYPE.length();
      if (bytes <= KNOWN_ANSWERS_BYTES) {
        known.add(each);
      }
    }
    return Optional.of(query(known));
  }

  Stream<FoundStream> streams() {
    return entries.values().stream().map(Entry::stream);
  }

  private static DnsMessage query(List<DnsRecord> known) {
    return new DnsMessage(0, false, List.of(QUESTION), known, List.of(), List.of());
  }

  /** At 80, 85, 90 and 95% of its lifetime. */
  private boolean needsRefresh(Entry entry, long nowNanos) {
    return entry.leftNanos(nowNanos) < refreshShare * (double) entry.ttlNanos
        && nowNanos - askedNanos >= Math.max(SECOND, entry.ttlNanos / 20);
  }

  /** The senders that are named in a query do not answer it (section 7.1). */
  private List<DnsRecord> knownAnswers(long nowNanos) {
    return entries.values().stream()
        .filter(each -> each.ttlNanos > ONE_SHOT_TTL_SECONDS * SECOND)
        .filter(each -> each.leftNanos(nowNanos) > each.ttlNanos / 2)
        .filter(each -> Announcement.isInstance(each.instance))
        .map(
            each ->
                DnsRecord.pointer(
                    Announcement.TYPE, each.leftNanos(nowNanos) / SECOND, each.instance))
        .toList();
  }

  /**
   * A probe counts too, for a few seconds: its stream is there whoever wins the name. So a new
   * sender is heard five times in its first 2 s, and not twice.
   */
  private void note(FoundStream found, DnsRecord record, boolean isResponse, long nowNanos) {
    Announcement key = found.announcement().identity();
    Entry known = entries.get(key);
    boolean same = known != null && known.stream.announcement().equals(found.announcement());
    long ttlNanos =
        Math.min(record.ttlSeconds(), isResponse ? MAX_TTL_SECONDS : ONE_SHOT_TTL_SECONDS) * SECOND;
    if (ttlNanos == 0) {
      if (same) {
        entries.remove(key);
      }
      return;
    }
    boolean replaces = record.unique() && isResponse;
    if (replaces) {
      entries.values().removeIf(each -> each.instance.equalsIgnoreCase(record.name()));
    }
    boolean lastsLonger =
        !replaces && same && known != null && known.leftNanos(nowNanos) > ttlNanos;
    if (!lastsLonger && (known != null || entries.size() < MAX_STREAMS)) {
      entries.put(key, new Entry(found, record.name(), nowNanos, ttlNanos));
    }
  }
}
