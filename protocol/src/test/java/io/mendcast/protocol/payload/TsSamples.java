package io.mendcast.protocol.payload;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;

/** TS packets of every sort, sound and broken. */
final class TsSamples {
  static final int TS = 188;

  private TsSamples() {}

  /** Returns a packet with a header, and 0xFF for the rest. */
  static byte[] stuffed(int header) {
    byte[] packet = new byte[TS];
    Arrays.fill(packet, (byte) 0xFF);
    for (int i = 0; i < 4; i++) {
      packet[i] = (byte) (header >> (24 - 8 * i));
    }
    return packet;
  }

  /** Returns a packet with a header, and a payload in which no byte equals the one before. */
  static byte[] full(int header) {
    byte[] packet = stuffed(header);
    for (int i = 4; i < TS; i++) {
      packet[i] = (byte) i;
    }
    return packet;
  }

  /** Returns a stream whose share of null packets, and of faults, depends on the seed. */
  static List<byte[]> stream(SplittableRandom random, int count) {
    double nulls = new double[] {0, 0.1, 0.6, 0.99}[random.nextInt(4)];
    double faults = new double[] {0, 0.05, 0.9}[random.nextInt(3)];
    boolean nullsCount = random.nextBoolean();
    byte[] nullBody = random.nextBoolean() ? stuffed(0) : body(random);
    int[] counters = new int[4];
    int pid = 0;
    List<byte[]> packets = new ArrayList<>();
    while (packets.size() < count) {
      byte[] packet;
      int header;
      if (random.nextDouble() < nulls) {
        packet = nullBody.clone();
        header = 0x471FFF10 | (nullsCount ? counters[3]++ & 15 : 0);
      } else {
        pid = random.nextInt(8) == 0 ? random.nextInt(3) : pid;
        packet = body(random);
        header = 0x47000010 | pid << 8 | (counters[pid]++ & 15);
        header |= (random.nextInt(8) == 0 ? 0x400000 : 0) | (random.nextInt(4) == 0 ? 0x20 : 0);
      }
      System.arraycopy(stuffed(header), 0, packet, 0, 4);
      while (random.nextDouble() < faults) {
        packet[random.nextInt(random.nextBoolean() ? 5 : TS)] ^= (byte) (1 << random.nextInt(8));
      }
      packets.add(packet);
    }
    return packets;
  }

  private static byte[] body(SplittableRandom random) {
    byte[] packet = new byte[TS];
    random.nextBytes(packet);
    byte fill = (byte) (random.nextBoolean() ? 0xFF : random.nextInt(2));
    int edge = random.nextInt(4, TS + 1);
    switch (random.nextInt(5)) {
      case 0 -> Arrays.fill(packet, edge, TS, fill);
      case 1 -> {
        Arrays.fill(packet, random.nextInt(4, edge + 1), edge, fill);
        packet[4] = (byte) (edge - 5);
      }
      default -> {}
    }
    return packet;
  }
}
