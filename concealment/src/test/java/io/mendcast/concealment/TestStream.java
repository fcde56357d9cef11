package io.mendcast.concealment;

import static io.mendcast.codec.ts.TsFramer.PACKET_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.primitives.Bytes;
import io.mendcast.codec.ts.PesHeader;
import io.mendcast.codec.ts.TsPacket;
import io.mendcast.concealment.pes.Mending;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A transport stream for tests, and ways to damage it and to take it apart. */
@SuppressWarnings("ArrayRecordComponent")
record TestStream(byte[] bytes) {
  static final int VIDEO = 0x100;
  static final int AUDIO = 0x101;
  static final long NANOS_PER_PACKET = 5_000_000;

  /** A PES packet, and the number of its first TS packet. */
  record Unit(int start, byte[] bytes) {
    long pts() {
      return PesHeader.pts(bytes, 0, bytes.length);
    }

    long dts() {
      return PesHeader.dts(bytes, 0, bytes.length);
    }

    byte[] payload() {
      return Arrays.copyOfRange(bytes, PesHeader.length(bytes, 0), bytes.length);
    }
  }

  /** Returns one of the 2 s streams that make.sh made. Its key frames are 16 or 12 apart. */
  static TestStream named(String name) {
    try (InputStream in = TestStream.class.getResourceAsStream(name + ".ts")) {
      return new TestStream(in.readAllBytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  int packets() {
    return bytes.length / PACKET_BYTES;
  }

  int pid(int packet) {
    return TsPacket.pid(bytes, packet * PACKET_BYTES);
  }

  byte[] packet(int number) {
    return Arrays.copyOfRange(bytes, number * PACKET_BYTES, (number + 1) * PACKET_BYTES);
  }

  List<Unit> units(int pid) {
    List<Unit> units = new ArrayList<>();
    for (int i = 0; i < packets(); i++) {
      byte[] packet = packet(i);
      if (pid(i) == pid && TsPacket.hasPayload(packet, 0)) {
        if (TsPacket.startsUnit(packet, 0)) {
          units.add(new Unit(i, new byte[0]));
        } else if (units.isEmpty()) {
          continue;
        }
        Unit last = units.remove(units.size() - 1);
        byte[] more = Arrays.copyOfRange(packet, TsPacket.payloadStart(packet, 0), PACKET_BYTES);
        units.add(new Unit(last.start(), Bytes.concat(last.bytes(), more)));
      }
    }
    return units;
  }

  List<Long> videoTimes() {
    return units(VIDEO).stream().map(Unit::pts).sorted().toList();
  }

  /** Returns the TS packets of some frames, which are counted in decoding order. */
  BitSet frames(int from, int to) {
    BitSet packets = new BitSet();
    packets.set(units(VIDEO).get(from).start(), units(VIDEO).get(to).start());
    return packets;
  }

  /** Returns one TS packet, so many after the first of a frame. */
  BitSet inFrame(int frame, int offset) {
    BitSet packets = new BitSet();
    packets.set(units(VIDEO).get(frame).start() + offset);
    return packets;
  }

  /**
   * Returns about a twelfth of the TS packets, in short runs, but none of the first or last frame.
   */
  BitSet randomLosses(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    List<Unit> frames = units(VIDEO);
    BitSet lost = new BitSet();
    for (int i = frames.get(1).start(); i + 3 < Iterables.getLast(frames).start(); i++) {
      if (random.nextInt(25) == 0) {
        lost.set(i, i + 1 + random.nextInt(3));
      }
    }
    return lost;
  }

  List<byte[]> payloads(BitSet lost) {
    return IntStream.range(0, packets())
        .mapToObj(i -> lost.get(i) ? Concealer.HOLE : packet(i))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  TestStream without(BitSet lost) {
    return new TestStream(Bytes.concat(payloads(lost).toArray(byte[][]::new)));
  }

  TestStream concealed(BitSet lost) {
    return concealed(lost, new Mending(Mending.MotionSources.ALL));
  }

  TestStream concealed(BitSet lost, Mending mending) {
    List<Replay.Sent> sent = new ArrayList<>();
    // All at one time, so that no limit on waiting applies.
    payloads(lost).forEach(payload -> sent.add(new Replay.Sent(payload, 0)));
    return new TestStream(Replay.conceal(sent, 0, mending));
  }

  /** Returns the PES packets in and right after which the continuity counter shows no loss. */
  List<Unit> unitsThatSeemWhole(int pid) {
    BitSet damaged = new BitSet();
    int start = 0;
    int expected = -1;
    for (int i = 0; i < packets(); i++) {
      if (pid(i) == pid && TsPacket.hasPayload(packet(i), 0)) {
        int counter = TsPacket.continuity(packet(i), 0);
        damaged.set(start, damaged.get(start) || (expected >= 0 && counter != expected));
        expected = (counter + 1) % 16;
        start = TsPacket.startsUnit(packet(i), 0) ? i : start;
      }
    }
    return units(pid).stream().filter(unit -> !damaged.get(unit.start())).toList();
  }

  /** Returns the same stream with the length of each frame in its PES header. */
  TestStream withStatedLengths() {
    byte[] stated = bytes.clone();
    for (Unit unit : units(VIDEO)) {
      int header = TsPacket.payloadStart(bytes, unit.start() * PACKET_BYTES);
      ByteBuffer.wrap(stated).putShort(header + 4, (short) (unit.bytes().length - 6));
    }
    return new TestStream(stated);
  }

  /**
   * Checks the continuity counters, the lengths of PES packets, and the order of decoding times.
   */
  void assertValid() {
    Map<Integer, Integer> counters = new HashMap<>();
    for (int i = 0; i < packets(); i++) {
      int counter = TsPacket.continuity(packet(i), 0);
      Integer last = counters.put(pid(i), counter);
      int step = TsPacket.hasPayload(packet(i), 0) ? 1 : 0;
      assertThat(last == null || counter == (last + step) % 16).as("counter of %d", i).isTrue();
    }
    for (int pid : List.of(VIDEO, AUDIO)) {
      for (Unit unit : units(pid)) {
        int length = TsPacket.uint16(unit.bytes(), 4);
        assertThat(length == 0 && pid == VIDEO ? unit.bytes().length : 6 + length)
            .isEqualTo(unit.bytes().length);
      }
      assertThat(units(pid).stream().map(Unit::dts).toList()).isSorted().doesNotHaveDuplicates();
    }
  }
}
