package io.mendcast.discovery;

import static io.mendcast.discovery.Timing.MILLISECOND;
import static io.mendcast.discovery.Timing.ONE_SHOT_TTL_SECONDS;
import static io.mendcast.discovery.Timing.SECOND;

import io.mendcast.transport.dns.DnsMessage;
import io.mendcast.transport.dns.DnsMessage.Question;
import io.mendcast.transport.dns.DnsRecord;
import java.net.InetAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;

/**
 * Claims a name for one stream on one link, announces it and answers for it, by RFC 6762. It has no
 * socket and no clock. The stream's records always leave together, so one timer limits them all.
 */
final class Responder {
  /** Browsers that ask which types of service there are (RFC 6763, section 9). */
  private static final DnsRecord TYPE_LISTING =
      DnsRecord.pointer(
          "_services._dns-sd._udp.local.", Announcement.TTL_SECONDS, Announcement.TYPE);

  private static final int PROBES = 3;
  private static final long PROBE_INTERVAL_NANOS = 250 * MILLISECOND;

  /** The most that section 8.3 allows, since those who have long been waiting hardly ask. */
  private static final int ANNOUNCEMENTS = 8;

  /** A second (section 6), and a little for a datagram that leaves late. */
  private static final long QUIET_NANOS = 1020 * MILLISECOND;

  /** After so many, each new try waits for 5 s (section 8.1). */
  private static final int QUICK_CONFLICTS = 15;

  private static final int MAX_ONE_SHOTS_A_SECOND = 100;

  /** Decides between two hosts that probe at once (section 8.2). */
  private static final Comparator<DnsRecord> ORDER =
      Comparator.comparingInt(DnsRecord::type)
          .thenComparing(each -> bytes(each.data()), Arrays::compareUnsigned)
          .thenComparing(DnsRecord::target);

  private final InetAddress host;
  private final Random random;
  private final Set<DnsRecord> asked = new LinkedHashSet<>();
  private Announcement announcement;
  private List<DnsRecord> records;
  private int number = 1;
  private int conflicts;

  /** How many probes and announcements have left, and when the next is due. */
  private int steps;

  private long stepNanos;
  private long answerNanos = Long.MAX_VALUE;
  private long sentNanos;
  private long oneShotSecond;
  private int oneShots;

  Responder(Announcement announcement, InetAddress host, Random random, long nowNanos) {
    this.announcement = announcement;
    this.host = host;
    this.random = random;
    records = announcement.records(number, host);
    stepNanos = nowNanos + Timing.jitterNanos(random);
    sentNanos = nowNanos - QUIET_NANOS;
  }

  /** Announces anew if what it says of the stream has changed (section 8.4). */
  void say(Announcement latest, long nowNanos) {
    if (!latest.equals(announcement)) {
      announcement = latest;
      records = latest.records(number, host);
      asked.clear();
      if (hasName()) {
        steps = PROBES;
        stepNanos = nowNanos;
      }
    }
  }

  /** Takes a message that came from port 5353. */
  void handle(DnsMessage message, long nowNanos) {
    List<DnsRecord> rivals =
        message.claims().stream()
            .filter(each -> isOfInstance(each) && each.ttlSeconds() > 0)
            .toList();
    boolean conflict = rivals.stream().anyMatch(each -> records.stream().noneMatch(each::says));
    if (message.isResponse()) {
      // Another sender has given the same answer (section 7.4).
      asked.removeIf(own -> own.equals(TYPE_LISTING) && isKnown(own, message));
      if (conflict) {
        // A name that we hold is probed for again, and only then given up (section 9).
        records = announcement.records(hasName() ? number : ++number, host);
        probeAgain(nowNanos + (++conflicts > QUICK_CONFLICTS ? 5 * SECOND : 0));
      }
    } else if (hasName()) {
      // A probe for our name is answered at once, or its sender would take the name.
      answer(
          wanted(message),
          conflict
              ? Math.max(nowNanos, sentNanos + PROBE_INTERVAL_NANOS)
              : Math.max(nowNanos + Timing.jitterNanos(random), sentNanos + QUIET_NANOS));
    } else if (conflict && Arrays.compare(sorted(proposed()), sorted(rivals), ORDER) < 0) {
      probeAgain(nowNanos + SECOND);
    }
  }

  /**
   * Returns the unicast reply to a query from another port (section 6.7). The answer is multicast
   * too, since a firewall may not take the reply for one.
   */
  Optional<DnsMessage> handleOneShot(DnsMessage query, long nowNanos) {
    List<DnsRecord> wanted = wanted(query);
    if (query.isResponse() || !hasName() || wanted.isEmpty()) {
      return Optional.empty();
    }
    answer(wanted, Math.max(nowNanos + Timing.jitterNanos(random), sentNanos + QUIET_NANOS));
    oneShots = nowNanos / SECOND == oneShotSecond ? oneShots + 1 : 1;
    oneShotSecond = nowNanos / SECOND;
    List<Question> questions =
        query.questions().stream()
            .filter(each -> wanted.stream().anyMatch(each::asksFor))
            .limit(wanted.size())
            .toList();
    return Optional.of(
            new DnsMessage(
                query.id(),
                true,
                questions,
                lasting(wanted, ONE_SHOT_TTL_SECONDS),
                List.of(),
                lasting(allBut(wanted), ONE_SHOT_TTL_SECONDS)))
        .filter(any -> oneShots <= MAX_ONE_SHOTS_A_SECOND);
  }

  /** Returns what is to be multicast now. */
  Optional<DnsMessage> poll(long nowNanos) {
    if (nowNanos >= stepNanos && steps < PROBES) {
      stepNanos = nowNanos + PROBE_INTERVAL_NANOS;
      Question forName = new Question(instance(), DnsRecord.ANY);
      // The first also asks who else is there, for the warning of a sender that clashes.
      List<Question> questions =
          ++steps == 1 ? List.of(forName, Querier.QUESTION) : List.of(forName);
      List<DnsRecord> proposed = lasting(proposed(), Announcement.TTL_SECONDS);
      return Optional.of(new DnsMessage(0, false, questions, List.of(), proposed, List.of()));
    }
    if (nowNanos >= stepNanos) {
      long atNanos = Math.max(nowNanos, sentNanos + QUIET_NANOS);
      answer(records, atNanos);
      int announced = ++steps - PROBES;
      stepNanos =
          announced < ANNOUNCEMENTS ? atNanos + (QUIET_NANOS << (announced - 1)) : Long.MAX_VALUE;
    }
    if (nowNanos < answerNanos) {
      return Optional.empty();
    }
    answerNanos = Long.MAX_VALUE;
    List<DnsRecord> answers = List.copyOf(asked);
    asked.clear();
    if (answers.isEmpty()) {
      return Optional.empty();
    }
    sentNanos = nowNanos;
    return Optional.of(DnsMessage.response(answers, allBut(answers)));
  }

  /** Returns when to poll next. */
  long wakeNanos() {
    return Math.min(stepNanos, answerNanos);
  }

  /** Returns what tells all that the stream has gone (section 10.1). */
  Optional<DnsMessage> goodbye() {
    return Optional.of(DnsMessage.response(lasting(records, 0), List.of()))
        .filter(any -> hasName());
  }

  /** Returns the streams of other senders that a message tells of. */
  List<Announcement> othersIn(DnsMessage message) {
    String ownHost = records.get(records.size() - 1).name();
    boolean own = message.claims().stream().anyMatch(each -> each.target().equals(ownHost));
    return message.claims().stream()
        .filter(each -> !own && each.ttlSeconds() > 0 && records.stream().noneMatch(each::says))
        .flatMap(each -> Announcement.in(each).stream())
        .toList();
  }

  private boolean hasName() {
    return steps > PROBES;
  }

  private void probeAgain(long atNanos) {
    steps = 0;
    stepNanos = atNanos + Timing.jitterNanos(random);
    asked.clear();
  }

  private void answer(List<DnsRecord> wanted, long atNanos) {
    if (!wanted.isEmpty()) {
      asked.addAll(wanted);
      answerNanos = Math.min(answerNanos, atNanos);
    }
  }

  private List<DnsRecord> wanted(DnsMessage query) {
    List<DnsRecord> all = new ArrayList<>(records);
    all.add(TYPE_LISTING);
    all.removeIf(
        own -> query.questions().stream().noneMatch(q -> q.asksFor(own)) || isKnown(own, query));
    return all;
  }

  /** Tells whether a message has the record, with half of its lifetime to go (section 7.1). */
  private static boolean isKnown(DnsRecord own, DnsMessage message) {
    return message.answers().stream()
        .anyMatch(each -> each.says(own) && 2 * each.ttlSeconds() >= own.ttlSeconds());
  }

  private String instance() {
    return records.get(0).target();
  }

  private boolean isOfInstance(DnsRecord record) {
    return (record.type() == DnsRecord.SRV || record.type() == DnsRecord.TXT)
        && record.name().equalsIgnoreCase(instance());
  }

  private List<DnsRecord> proposed() {
    return records.stream().filter(this::isOfInstance).toList();
  }

  private List<DnsRecord> allBut(List<DnsRecord> answers) {
    return records.stream().filter(each -> !answers.contains(each)).toList();
  }

  private static List<DnsRecord> lasting(List<DnsRecord> records, long ttlSeconds) {
    return records.stream().map(each -> each.shared(ttlSeconds)).toList();
  }

  private static DnsRecord[] sorted(List<DnsRecord> records) {
    return records.stream().sorted(ORDER).toArray(DnsRecord[]::new);
  }

  private static byte[] bytes(ByteBuffer data) {
    byte[] bytes = new byte[data.remaining()];
    data.get(bytes);
    return bytes;
  }
}
