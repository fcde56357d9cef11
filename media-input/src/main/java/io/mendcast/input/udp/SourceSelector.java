package io.mendcast.input.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.transport.driver.InputFilter;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Follows the first source that sends MPEG-TS, and changes over when that falls silent.
 *
 * <p>A source on standby is of one of two kinds. A <em>successor</em> began after the last datagram
 * of the followed source, as an encoder does that restarts: all that it has sent is put out. A
 * <em>rival</em> was live beside the followed source: it takes over only if it is still sending,
 * and from the moment at which the other stopped.
 */
public final class SourceSelector implements InputFilter {
  /** The silence after which a rival takes over, and after which a standby is forgotten. */
  static final long SILENCE_NANOS = SECONDS.toNanos(1);

  /** The least silence after which a successor takes over. Shorter risks taking a pause for one. */
  static final long RESTART_NANOS = MILLISECONDS.toNanos(300);

  /** Lets datagrams that have queued up during a stall show that the followed source is alive. */
  private static final long CONFIRM_NANOS = MILLISECONDS.toNanos(50);

  /** A rival that overlaps the followed source by less than this keeps its beginning. */
  private static final long OVERLAP_NANOS = MILLISECONDS.toNanos(200);

  /** The followed source, and four on standby. */
  private static final int MAX_SOURCES = 5;

  /** How many rivals the log names while one source is followed. */
  private static final int MAX_NAMED = 16;

  /** In the order in which they began. */
  private final List<UdpSource> sources = new ArrayList<>();

  private final Set<String> named = new HashSet<>();
  private final InputCounters totals = new InputCounters();
  private final Predicate<InetAddress> admitted;
  private final Notices notices;
  private final WrongContentWatch wrongContent;
  private @Nullable UdpSource followed;

  /** When a rival was first heard in the second half of the present silence. */
  private long outlivedNanos = Engine.NEVER;

  /** Makes a selector that has heard nothing yet, and ignores hosts that are not admitted. */
  public SourceSelector(Predicate<InetAddress> admitted, Notices notices) {
    this.admitted = admitted;
    this.notices = notices;
    wrongContent = new WrongContentWatch(notices);
  }

  @Override
  public void handleDatagram(byte[] datagram, InetSocketAddress from, long nowNanos, Sink stream) {
    boolean shutOut = !admitted.test(from.getAddress());
    if (shutOut || OtherContent.isMendcastInTheClear(datagram)) {
      totals.ignored++;
      wrongContent.count(shutOut ? OtherContent.SHUT_OUT : OtherContent.MENDCAST, from, nowNanos);
      return;
    }
    Payload payload = SourceLookup.payload(sources, datagram, from, nowNanos);
    UdpSource source = SourceLookup.of(sources, payload, from);
    if (source == null) {
      passOnIfAllSentOnce(nowNanos, stream);
      source = newSource(payload, from);
    }
    if (source == null) {
      totals.ignored++;
      return;
    }
    long before = source.datagrams();
    if (source.accept(payload)) {
      wrongContent.handleTs(nowNanos);
      handleTs(source, nowNanos, stream);
    } else if (source.datagrams() > before && source.lacksTs()) {
      wrongContent.handleOther(payload, from, before > 0);
    }
    if (source != followed) {
      source.trimBacklog();
    }
  }

  @Override
  public long nextWakeNanos() {
    long wakeNanos = wrongContent.nextWakeNanos();
    for (UdpSource source : sources) {
      wakeNanos = Math.min(wakeNanos, source.nextWakeNanos());
      if (source != followed) {
        wakeNanos =
            Math.min(wakeNanos, isSuccessor(source) ? restartNanos(source) : forgetNanos(source));
      }
    }
    return wakeNanos;
  }

  @Override
  public void handleWake(long nowNanos, Sink stream) {
    for (UdpSource next = successor();
        next != null && restartNanos(next) <= nowNanos;
        next = successor()) {
      follow(next, nowNanos, stream);
    }
    for (UdpSource source : List.copyOf(sources)) {
      source.handleWake(nowNanos);
      if (source != followed && !isSuccessor(source) && forgetNanos(source) <= nowNanos) {
        remove(source, nowNanos);
      }
    }
    wrongContent.handleWake(nowNanos);
  }

  @Override
  public void handleEnd(long nowNanos, Sink stream) {
    for (UdpSource next = successor(); next != null; next = successor()) {
      follow(next, nowNanos, stream);
    }
    List.copyOf(sources).forEach(source -> remove(source, nowNanos));
    followed = null;
  }

  @Nullable UdpSource followed() {
    return followed;
  }

  /** Returns the totals so far. */
  public InputStats stats() {
    InputCounters sum = new InputCounters();
    sum.add(totals);
    if (followed != null) {
      followed.addCountsTo(sum);
    }
    return sum.toStats();
  }

  /** Says what comes in place of MPEG-TS and what to do about it, while that lasts. */
  public Optional<String> problem(long nowNanos) {
    return wrongContent.problem(nowNanos);
  }

  /** Makes room when a script opens a new socket for each datagram, so that each is a successor. */
  private void passOnIfAllSentOnce(long nowNanos, Sink stream) {
    if (sources.size() == MAX_SOURCES
        && sources.stream().allMatch(source -> source.isProven() && source.datagrams() == 1)) {
      UdpSource next = successor();
      if (next != null) {
        follow(next, nowNanos, stream);
      }
    }
  }

  /** Makes a new source. If there is no room, only one that has shown no TS gives way. */
  private @Nullable UdpSource newSource(Payload first, InetSocketAddress from) {
    if (sources.size() == MAX_SOURCES) {
      UdpSource weakest = null;
      for (UdpSource source : sources) {
        if (!source.isProven() && (weakest == null || source.heardNanos() < weakest.heardNanos())) {
          weakest = source;
        }
      }
      if (weakest == null) {
        return null;
      }
      remove(weakest, first.nanos());
    }
    // One datagram may be a stray of a known stream (RFC 3550, appendix A.1), or plain TS that
    // looks like RTP.
    RtpHeader header = first.rtp();
    boolean needsSecond =
        header != null
            && (!TsDetector.isWholePackets(first)
                || sources.stream().anyMatch(source -> source.carries(header)));
    UdpSource source = new UdpSource(from, first, needsSecond, totals);
    sources.add(source);
    return source;
  }

  private void handleTs(UdpSource source, long nowNanos, Sink stream) {
    if (source == followed) {
      outlivedNanos = Engine.NEVER;
      if (sources.size() > 1) {
        reviewStandbys(source, nowNanos);
      }
    } else if (followed != null
        && source.beganNanos() < followed.tsNanos()
        && followed.sharesDatagramWith(source)) {
      absorb(followed, source, nowNanos);
    } else if (source.isProven() && takesOver(source, nowNanos)) {
      follow(source, nowNanos, stream);
    }
  }

  /** Each source that began before the followed one last sent is a copy of it, or a rival. */
  private void reviewStandbys(UdpSource live, long nowNanos) {
    for (UdpSource other : List.copyOf(sources)) {
      if (other == live || other.beganNanos() > live.tsNanos()) {
        continue;
      }
      if (live.sharesDatagramWith(other)) {
        absorb(live, other, nowNanos);
        continue;
      }
      if (live.tsNanos() - other.beganNanos() > OVERLAP_NANOS) {
        other.dropBacklog();
      }
      boolean mayBeCopy =
          live.isSameRtpStream(other) && other.heardNanos() - other.beganNanos() < SILENCE_NANOS;
      if (other.isProven() && !mayBeCopy) {
        nameOnce(other, live);
      }
    }
  }

  private void absorb(UdpSource original, UdpSource copy, long nowNanos) {
    original.absorb(copy, nowNanos);
    sources.remove(copy);
  }

  private void nameOnce(UdpSource rival, UdpSource live) {
    if (named.size() < MAX_NAMED && named.add(rival.toString())) {
      notices.warn(
          "a second source, %s, also sends here, and is ignored while %s sends; stop one of them, unless it is a standby"
              .formatted(rival, live));
    }
  }

  private boolean takesOver(UdpSource standby, long nowNanos) {
    if (followed == null) {
      return true;
    }
    if (isSuccessor(standby)) {
      return standby == successor() && standby.isBacklogFull();
    }
    // A rival must be heard twice, well apart. When this process or the network has stalled, both
    // sources seem silent, and either may be the first to be heard again.
    if (nowNanos - followed.tsNanos() >= SILENCE_NANOS / 2) {
      outlivedNanos = Math.min(outlivedNanos, nowNanos);
    }
    return outlivedNanos <= nowNanos - SILENCE_NANOS / 2;
  }

  private void follow(UdpSource next, long nowNanos, Sink stream) {
    if (followed != null) {
      // A source of one datagram is not worth a line, and there can be very many of them.
      if (followed.datagrams() > 1) {
        notices.info("following %s now, since %s has fallen silent".formatted(next, followed));
      }
      totals.sourceChanges++;
      remove(followed, nowNanos);
    }
    followed = next;
    outlivedNanos = Engine.NEVER;
    named.clear();
    next.follow(stream, nowNanos);
    reviewStandbys(next, nowNanos);
  }

  private void remove(UdpSource source, long nowNanos) {
    source.close(nowNanos);
    sources.remove(source);
  }

  private @Nullable UdpSource successor() {
    for (UdpSource source : sources) {
      if (isSuccessor(source)) {
        return source;
      }
    }
    return null;
  }

  private boolean isSuccessor(UdpSource source) {
    return followed != null && source.isProven() && source.beganNanos() > followed.tsNanos();
  }

  /** Returns when a successor may take over. A source that is known to pause gets longer. */
  private long restartNanos(UdpSource successor) {
    if (followed == null) {
      return 0;
    }
    long patienceNanos = Math.max(RESTART_NANOS, 2 * followed.longestPauseNanos());
    return Math.max(
        followed.tsNanos() + Math.min(SILENCE_NANOS, patienceNanos),
        successor.beganNanos() + CONFIRM_NANOS);
  }

  private static long forgetNanos(UdpSource standby) {
    return standby.heardNanos() + SILENCE_NANOS;
  }
}
