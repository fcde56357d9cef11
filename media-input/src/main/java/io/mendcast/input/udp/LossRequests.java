package io.mendcast.input.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Which datagrams of one RTP numbering to ask for, and when to ask again. */
final class LossRequests {
  /** How long the stream stalls for a datagram that is asked for. */
  static final long WAIT_NANOS = SECONDS.toNanos(1);

  /** Of a longer gap, the oldest are not asked for. */
  static final int MAX_REMEMBERED = 2048;

  /** So many numbers fit one datagram, however they are spread. */
  private static final int MAX_AT_ONCE = 256;

  private static final long MIN_RETRY_NANOS = MILLISECONDS.toNanos(10);

  private static final class Request {
    private int tries;
    private long firstNanos;
    private long lastNanos;
    private boolean answered;
  }

  /** Also those that are settled, so that a late or a second answer is still known as one. */
  private final TreeMap<Long, Request> recent = new TreeMap<>();

  private final RtpOrder order;
  private long highest;
  private long answerNanos = MILLISECONDS.toNanos(50);
  private boolean everAnswered;
  private boolean ignored;

  LossRequests(RtpOrder order) {
    this.order = order;
    highest = order.next();
    order.waitFor(WAIT_NANOS);
  }

  /** Notes what the latest datagram has shown to be missing, and returns whether there is any. */
  boolean noteGaps() {
    boolean any = false;
    for (long n = Math.max(highest, order.highest() - MAX_REMEMBERED); n < order.highest(); n++) {
      if (order.lacks(n)) {
        recent.put(n, new Request());
        any = true;
      }
    }
    highest = order.highest();
    if (!recent.isEmpty() && recent.firstKey() < highest - MAX_REMEMBERED) {
      recent.headMap(highest - MAX_REMEMBERED).clear();
    }
    return any;
  }

  /** Tells whether a datagram is still awaited. */
  boolean isWaiting() {
    return order.next() < order.highest();
  }

  boolean hasDue(long nowNanos) {
    return !due(nowNanos).isEmpty();
  }

  /** Returns the numbers to ask for now, in order, and takes them as asked for. */
  List<Long> ask(long nowNanos) {
    List<Map.Entry<Long, Request>> due = due(nowNanos);
    for (Map.Entry<Long, Request> each : due) {
      Request request = each.getValue();
      request.firstNanos = request.tries++ == 0 ? nowNanos : request.firstNanos;
      request.lastNanos = nowNanos;
    }
    return due.stream().map(Map.Entry::getKey).toList();
  }

  /** Takes note of a datagram that has come, and returns whether it was asked for. */
  boolean answer(short sequence, long nowNanos) {
    long number = order.number(sequence);
    Request request = recent.get(number);
    if (request == null || request.tries == 0) {
      return false;
    }
    if (!request.answered) {
      request.answered = true;
      // Which try is answered is unknown. The first gives a time that is too long, if anything.
      answerNanos += (Math.min(nowNanos - request.firstNanos, 3 * answerNanos) - answerNanos) / 4;
      everAnswered = true;
      order.waitFor(WAIT_NANOS);
      order.noteAskedFor(number);
    }
    return true;
  }

  /**
   * Returns true once if the source has never answered and a datagram has been given up. The stream
   * then stalls no longer than without requests, until an answer comes.
   */
  boolean pollIgnored() {
    if (ignored || everAnswered || order.counts().lost == 0) {
      return false;
    }
    ignored = true;
    order.waitFor(RtpOrder.WAIT_NANOS);
    return true;
  }

  private List<Map.Entry<Long, Request>> due(long nowNanos) {
    long retryNanos = Math.min(3 * answerNanos / 2 + MIN_RETRY_NANOS, WAIT_NANOS / 3);
    List<Map.Entry<Long, Request>> due = new ArrayList<>();
    for (Map.Entry<Long, Request> each : recent.tailMap(order.next()).entrySet()) {
      Request request = each.getValue();
      if (due.size() < MAX_AT_ONCE
          && order.lacks(each.getKey())
          && (request.tries == 0 || nowNanos - request.lastNanos >= retryNanos)) {
        due.add(each);
      }
    }
    return due;
  }
}
