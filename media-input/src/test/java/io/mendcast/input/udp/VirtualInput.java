package io.mendcast.input.udp;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.transport.driver.InputFilter;
import java.io.ByteArrayOutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Drives a selector on a virtual clock. A "part" is seven TS packets that carry a label. */
final class VirtualInput implements Notices {
  static final InetSocketAddress A = port(1);
  static final InetSocketAddress B = port(2);
  static final InetSocketAddress C = port(3);
  static final int PART_BYTES = 7 * 188;

  final SourceSelector selector = new SourceSelector(InetAddress::isLoopbackAddress, this);
  final List<String> warnings = new ArrayList<>();
  final List<String> infos = new ArrayList<>();
  final ByteArrayOutputStream out = new ByteArrayOutputStream();
  private final InputFilter.Sink sink = out::write;
  long nowNanos;

  static InetSocketAddress port(int port) {
    return new InetSocketAddress(InetAddress.getLoopbackAddress(), port);
  }

  static byte[] part(int label) {
    byte[] bytes = noise(label, PART_BYTES);
    for (int at = 0; at < PART_BYTES; at += 188) {
      ByteBuffer.wrap(bytes, at, 8).putInt(0x47010010 | (7 * label + at / 188) & 15).putInt(label);
    }
    return bytes;
  }

  static byte[] noise(int seed, int length) {
    byte[] bytes = new byte[length];
    new Random(seed).nextBytes(bytes);
    return bytes;
  }

  static byte[] rtp(int type, int ssrc, int sequence, byte[] payload) {
    ByteBuffer datagram = ByteBuffer.allocate(12 + payload.length).put((byte) 0x80);
    datagram.put((byte) type).putShort((short) sequence).putInt(0).putInt(ssrc);
    return datagram.put(payload).array();
  }

  /** Returns the datagram of SSRC 7 whose part is labelled with its number. */
  static byte[] rtp(int number) {
    return rtp(33, 7, number, part(number));
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  /** Takes pairs of a first label and the one after the last. */
  static List<Integer> ranges(int... bounds) {
    List<Integer> labels = new ArrayList<>();
    for (int i = 0; i < bounds.length; i += 2) {
      IntStream.range(bounds[i], bounds[i + 1]).forEach(labels::add);
    }
    return labels;
  }

  /** Delivers a datagram in an array that is then overwritten, as a socket's is. */
  void send(InetSocketAddress from, byte[] datagram) {
    byte[] borrowed = datagram.clone();
    selector.handleDatagram(borrowed, from, ++nowNanos, sink);
    Arrays.fill(borrowed, (byte) 0);
  }

  /** Sends from {@link #A}, one every 10 ms. */
  void sendRtp(List<Integer> numbers) {
    for (int number : numbers) {
      pass(10);
      send(A, rtp(number));
    }
  }

  void pass(long millis) {
    long endNanos = nowNanos + millis * 1_000_000;
    while (selector.nextWakeNanos() <= endNanos) {
      nowNanos = Math.max(nowNanos, selector.nextWakeNanos());
      selector.handleWake(nowNanos, sink);
      assertThat(selector.nextWakeNanos()).isGreaterThan(nowNanos);
    }
    nowNanos = endNanos;
  }

  void end() {
    selector.handleEnd(nowNanos, sink);
  }

  /** Returns the labels of what has come out, which must be whole and unchanged parts. */
  List<Integer> labels() {
    ByteBuffer bytes = ByteBuffer.wrap(out.toByteArray());
    List<Integer> labels = new ArrayList<>();
    for (int at = 0; at < bytes.limit(); at += PART_BYTES) {
      labels.add(bytes.getInt(at + 4));
      assertThat(bytes.slice(at, PART_BYTES))
          .isEqualTo(ByteBuffer.wrap(part(bytes.getInt(at + 4))));
    }
    return labels;
  }

  /** Lets all timers run out first. */
  List<Integer> finalLabels() {
    pass(5000);
    return labels();
  }

  @Override
  public void info(String text) {
    infos.add(text);
  }

  @Override
  public void warn(String text) {
    warnings.add(text);
  }
}
