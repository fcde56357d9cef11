package io.mendcast.receiver.start;

import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.message.TopUp.StartRequest;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides which packets of a quick start to ask for, and when. Only a window of them is on its way
 * at a time, as in TCP. So they come as fast as the path takes them, and fill no queue that the
 * multicast has to pass too.
 */
final class RequestWindow {
  /** It opens with these, which take 45 ms at 1 Mbit/s. Fewer would stall at each loss. */
  private static final int MIN_PACKETS = 4;

  /** Random loss shrinks the window only this far, which a small switch can queue. */
  private static final int LOSSY_PACKETS = 16;

  /** The most on a short path. It fits the smallest receive buffer that a system gives. */
  private static final int NEAR_PACKETS = 48;

  /** A long path holds more: a packet for each of these in a round trip, which is 100 Mbit/s. */
  private static final long PACKET_NANOS = 110_000;

  private static final int MAX_PACKETS = 512;

  /** A round trip that is this much above the shortest shows a queue. */
  private static final long QUEUE_NANOS = 10_000_000;

  /** For the work of both hosts, and the grain of their timers. */
  private static final long SLACK_NANOS = 10_000_000;

  /** A request waits until it can ask for so many, which keeps requests few. */
  private static final int BATCH_PACKETS = 8;

  private static final int MAX_BACK_OFF = 8;

  private final BitSet toAsk = new BitSet();
  private final BitSet askedAgain = new BitSet();

  /** When each packet that is on its way was asked for, earliest first. */
  private final Map<Integer, Long> underWay = new LinkedHashMap<>();

  private int size = MIN_PACKETS;
  private long tripNanos;
  private long shortestTripNanos = Engine.NEVER;
  private long arrivalNanos;
  private int backOff = 1;

  /** Packets count from 0. {@code tripNanos} is a first guess at the round trip. */
  RequestWindow(int packets, long tripNanos) {
    toAsk.set(0, packets);
    this.tripNanos = tripNanos;
  }

  void handleArrival(int packet, long nowNanos) {
    toAsk.clear(packet);
    backOff = 1;
    long gapNanos = nowNanos - arrivalNanos;
    arrivalNanos = nowNanos;
    Long askedNanos = underWay.remove(packet);
    // Nothing tells which of two requests a packet answers (RFC 6298, section 3).
    if (askedNanos != null && !askedAgain.get(packet)) {
      long nanos = nowNanos - askedNanos;
      tripNanos += (nanos - tripNanos) / (shortestTripNanos == Engine.NEVER ? 1 : 8);
      shortestTripNanos = Math.min(shortestTripNanos, nanos);
      int most = (int) Math.min(MAX_PACKETS, NEAR_PACKETS + shortestTripNanos / PACKET_NANOS);
      // A link's queue lets packets through one by one. Those that a busy host held come together.
      boolean queued = nanos - shortestTripNanos >= QUEUE_NANOS && gapNanos >= QUEUE_NANOS / size;
      size = Math.max(MIN_PACKETS, Math.min(most, size + (queued ? -1 : 1)));
    }
  }

  /** Returns when {@link #poll} has something to do, which may be long past. */
  long nextWakeNanos() {
    if (!toAsk.isEmpty() && size - underWay.size() >= Math.min(BATCH_PACKETS, size / 2)) {
      return 0;
    }
    return underWay.isEmpty() ? Engine.NEVER : underWay.values().iterator().next() + patience();
  }

  /** Returns the packets to ask for now, which may be none. */
  List<Integer> poll(long nowNanos) {
    giveUpOverdue(nowNanos);
    List<Integer> wanted = new ArrayList<>();
    while (!toAsk.isEmpty() && underWay.size() < size && wanted.size() < StartRequest.MAX_WANTED) {
      int packet = toAsk.nextSetBit(0);
      toAsk.clear(packet);
      underWay.put(packet, nowNanos);
      wanted.add(packet);
    }
    return wanted;
  }

  private void giveUpOverdue(long nowNanos) {
    int lost = 0;
    for (Iterator<Map.Entry<Integer, Long>> asked = underWay.entrySet().iterator();
        asked.hasNext();
        lost++) {
      Map.Entry<Integer, Long> packet = asked.next();
      if (nowNanos < packet.getValue() + patience()) {
        break;
      }
      toAsk.set(packet.getKey());
      askedAgain.set(packet.getKey());
      asked.remove();
    }
    if (lost > 0) {
      // Wi-Fi loses single packets at any pace, and a full queue loses many.
      size = Math.max(Math.min(size, LOSSY_PACKETS), size - 2 * lost);
      backOff = Math.min(MAX_BACK_OFF, 2 * backOff);
    }
  }

  private long patience() {
    return backOff * (tripNanos * 3 / 2 + SLACK_NANOS);
  }
}
