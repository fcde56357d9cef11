package io.mendcast.sender.egress;

import io.mendcast.protocol.message.TopUp;
import java.net.InetSocketAddress;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The resends to single receivers that wait for the link, oldest first. */
final class ResendQueue {
  /** Beyond this many, the oldest is given up. Its receiver asks again if there is time. */
  private static final int MAX_RESENDS = 4096;

  /** A resend, which is of no use after a time. */
  record Waiting(TopUp.Resend resend, InetSocketAddress to, long untilNanos) {}

  private record Key(int sequence, InetSocketAddress to) {}

  private final Map<Key, Waiting> resends = new LinkedHashMap<>();

  /** Takes a resend, and returns false if the same one is waiting already. */
  boolean add(Waiting added) {
    Key key = new Key(added.resend.packet().sequence(), added.to);
    boolean isNew = resends.putIfAbsent(key, added) == null;
    if (resends.size() > MAX_RESENDS) {
      resends.remove(resends.keySet().iterator().next());
    }
    return isNew;
  }

  int size() {
    return resends.size();
  }

  /** Removes and returns the oldest resend that can still be of use, if there is one. */
  @Nullable Waiting poll(long nowNanos) {
    for (Iterator<Waiting> oldestFirst = resends.values().iterator(); oldestFirst.hasNext(); ) {
      Waiting resend = oldestFirst.next();
      oldestFirst.remove();
      if (nowNanos < resend.untilNanos) {
        return resend;
      }
    }
    return null;
  }
}
