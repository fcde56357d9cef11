package io.mendcast.runtime.channel;

import static io.mendcast.protocol.engine.Router.SYSTEM_ROUTE;

import com.google.common.primitives.Bytes;
import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.engine.Router;
import io.mendcast.protocol.paths.Duplicator;
import io.mendcast.protocol.paths.Merger;
import io.mendcast.protocol.paths.PeekingWire;
import io.mendcast.protocol.wire.Key;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.TestClip;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.function.UnaryOperator;

/** A sender and a receiver with a key, joined by lossy links on a virtual clock. */
final class VirtualPaths {
  static final long MILLI = 1_000_000;

  private static final InetSocketAddress GROUP = new InetSocketAddress("239.1.1.1", 5000);
  private static final int CHUNK_BYTES = 7 * 188;
  private static final long CHUNK_NANOS = 7 * MILLI;
  private static final byte[] CLIP = TestClip.bytes();

  /** Joins an interface of the sender to one of the receiver, and loses as much each way. */
  static final class Link {
    final int senderPath;
    final int receiverPath;
    double loss = 0.05;
    long delayNanos = MILLI / 4;
    boolean down;
    boolean oneWay;

    /** What the sender has put on it, in Ethernet frames. */
    long frameBytes;

    Link(int senderPath, int receiverPath) {
      this.senderPath = senderPath;
      this.receiverPath = receiverPath;
    }
  }

  private record Event(long nanos, long order, Runnable action) {}

  final Sender sender;
  final Receiver receiver;
  final Duplicator duplicator;
  final Merger merger;
  long now;

  private final List<Link> links;
  private final SplittableRandom random;
  private final Queue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::nanos).thenComparingLong(Event::order));
  private final ByteArrayOutputStream output = new ByteArrayOutputStream();
  private final byte[] input = Bytes.concat(CLIP, CLIP, CLIP);
  private long order;
  private int fed;

  VirtualPaths(long seed, UnaryOperator<SenderSettings.Builder> settings, Link... all) {
    links = List.of(all);
    random = new SplittableRandom(seed);
    PeekingWire sending = sealed();
    PeekingWire receiving = sealed();
    SenderSettings built = settings.apply(SenderSettings.builder(GROUP)).build();
    sender = new Sender(built, sending, seed);
    receiver = new Receiver(new ReceiverSettings(List.of(), ""), receiving, seed, 0);
    int senderPaths = 1 + links.stream().mapToInt(link -> link.senderPath).max().orElseThrow();
    int receiverPaths = 1 + links.stream().mapToInt(link -> link.receiverPath).max().orElseThrow();
    duplicator = new Duplicator(sender, sending, GROUP, senderPaths);
    merger = new Merger(receiver, receiving, receiverPaths, false);
    if (!built.steersEncoder()) {
      after(CHUNK_NANOS, this::feed);
    }
  }

  byte[] output() {
    return output.toByteArray();
  }

  void runFor(long millis) {
    long end = now + millis * MILLI;
    while (now < end) {
      long next = events.isEmpty() ? end : events.element().nanos;
      next = Math.min(next, Math.min(sender.nextWakeNanos(), receiver.nextWakeNanos()));
      now = Math.max(now + 1, Math.min(next, end));
      while (!events.isEmpty() && events.element().nanos <= now) {
        events.remove().action.run();
      }
      step(sender, duplicator, this::sendDown);
      step(receiver, merger, this::sendUp);
      for (PlayoutEvent out = receiver.pollOutput(); out != null; out = receiver.pollOutput()) {
        if (out instanceof PlayoutEvent.Play play) {
          output.writeBytes(play.packet().payload());
        }
      }
    }
  }

  /** Runs to the end of the stream, and tells whether the output is the input. */
  boolean endsIdentical() {
    runFor((input.length - fed) / CHUNK_BYTES * CHUNK_NANOS / MILLI + 3000);
    return Arrays.equals(output.toByteArray(), input);
  }

  private void feed() {
    int length = Math.min(CHUNK_BYTES, input.length - fed);
    sender.handleInput(input, fed, length, now);
    fed += length;
    if (fed < input.length) {
      after(CHUNK_NANOS, this::feed);
    } else {
      sender.handleEndOfInput(now);
    }
  }

  private void step(Engine engine, Router router, Router.Exit exit) {
    if (engine.nextWakeNanos() <= now) {
      engine.handleWake(now);
    }
    for (Datagram next = engine.pollDatagram(); next != null; next = engine.pollDatagram()) {
      router.send(next, exit);
    }
  }

  private void sendDown(byte[] datagram, InetSocketAddress to, int path) {
    byte[] copy = datagram.clone();
    for (Link link : links) {
      InetSocketAddress from = senderAt(link.senderPath);
      if (link.senderPath != path) {
        continue;
      }
      link.frameBytes += copy.length + 42;
      if (to.equals(GROUP)) {
        cross(link, () -> merger.handleGroup(copy, from, link.receiverPath, now));
      } else if (to.equals(receiverAt(link.receiverPath))) {
        cross(link, () -> merger.handleUnicast(copy, from, link.receiverPath, now));
      }
    }
  }

  /** The system's route is the first link that leads there, whether or not it works. */
  private void sendUp(byte[] datagram, InetSocketAddress to, int path) {
    Link way =
        links.stream()
            .filter(link -> to.equals(senderAt(link.senderPath)))
            .filter(link -> path == SYSTEM_ROUTE || path == link.receiverPath)
            .findFirst()
            .orElse(null);
    if (way != null && !way.oneWay) {
      byte[] copy = datagram.clone();
      InetSocketAddress from = receiverAt(way.receiverPath);
      cross(way, () -> duplicator.handleUnicast(copy, from, way.senderPath, now));
    }
  }

  private void cross(Link link, Runnable arrival) {
    if (!link.down && random.nextDouble() >= link.loss) {
      after(link.delayNanos, arrival);
    }
  }

  private void after(long nanos, Runnable action) {
    events.add(new Event(now + nanos, order++, action));
  }

  private PeekingWire sealed() {
    List<Key> keys = List.of(new Key(new byte[32]));
    return new PeekingWire(Wire.sealed(() -> keys, GROUP, random::nextLong, () -> now / MILLI));
  }

  private static InetSocketAddress senderAt(int path) {
    return new InetSocketAddress("10.0.0." + (path + 1), 5001);
  }

  private static InetSocketAddress receiverAt(int path) {
    return new InetSocketAddress("10.0.1." + (path + 1), 4000);
  }
}
