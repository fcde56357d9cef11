package io.mendcast.protocol.paths;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Knows the latest datagrams again by a fingerprint, without opening them. It is a ring, with a
 * chain through the entries of each hash bucket, so that once full it makes no objects.
 */
final class RecentDatagrams {
  /** A copy may come this many datagrams after the first: 2 s at 20 Mbit/s. */
  static final int SIZE = 4096;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  /** A plain envelope has the beacon's clock and number here, and a sealed one its speaker. */
  private static final int HEAD_AT = 8;

  /** One datagram. Its user fills in what a copy should be known to say. */
  static final class Entry {
    private long fingerprint;

    /** The serial number of the entry before it in its bucket. */
    private long older;

    long arrivalNanos;

    /** A bit for each route that has brought it. */
    int routes;

    boolean isPause;
    boolean hasBeacon;
    boolean isSource;
    int nextSequence;

    /** As its stamp has it, or -1 if all paths carry it. */
    int countInLane;
  }

  private final @Nullable Entry[] ring = new Entry[SIZE];
  private final long[] newestInBucket = new long[SIZE];

  /** Serial numbers start so high that an empty bucket's 0 is too old. */
  private long newest = SIZE;

  /** Returns the latest entry of a datagram with these bytes, if there is one. */
  @Nullable Entry find(byte[] datagram) {
    long fingerprint = fingerprint(datagram);
    long serial = newestInBucket[bucket(fingerprint)];
    while (serial > newest - SIZE) {
      Entry entry = at(serial);
      if (entry.fingerprint == fingerprint) {
        return entry;
      }
      serial = entry.older;
    }
    return null;
  }

  /** Returns the entry for a new datagram, which takes the place of the oldest. */
  Entry add(byte[] datagram) {
    Entry entry = at(++newest);
    entry.fingerprint = fingerprint(datagram);
    int bucket = bucket(entry.fingerprint);
    entry.older = newestInBucket[bucket];
    newestInBucket[bucket] = newest;
    return entry;
  }

  private Entry at(long serial) {
    int index = (int) (serial % SIZE);
    Entry entry = ring[index];
    if (entry == null) {
      entry = new Entry();
      ring[index] = entry;
    }
    return entry;
  }

  /** Each envelope ends in a checksum or an authentication tag over all its bytes. */
  private static long fingerprint(byte[] datagram) {
    if (datagram.length < Long.BYTES) {
      return 0;
    }
    long head = (long) LONGS.get(datagram, Math.min(HEAD_AT, datagram.length - Long.BYTES));
    return (long) LONGS.get(datagram, datagram.length - Long.BYTES) + head * 0x9E3779B97F4A7C15L;
  }

  private static int bucket(long fingerprint) {
    return Long.hashCode(fingerprint) & (SIZE - 1);
  }
}
