package io.mendcast.simulator;

import static io.mendcast.simulator.Rig.MS;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.engine.Engine;
import io.mendcast.protocol.engine.ReceivingEngine;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.TopUp;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.proxy.Proxy;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.Scheme;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.testkit.Fuzz;
import io.mendcast.testkit.Slow;
import java.io.ByteArrayOutputStream;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

/**
 * Fuzzes the wire decoder and each engine. An engine's input is a script of steps: a pause, a
 * length and a message without its envelope. Each gets a sound envelope, or no mutation would pass
 * the checksum. The seeds are what the engines say to each other in a real exchange.
 */
@Slow
class EngineFuzzTest {
  private static final InetSocketAddress PEER = InetSocketAddress.createUnresolved("peer", 1);
  private static final int ENVELOPE_HEAD = 6;
  private static final int MAX_DATAGRAM_BYTES = 1472;
  private static final double BUDGET = 0.2;

  /**
   * By message type, where a request or a subscription has its cookie, and an answer its token. No
   * mutation would guess them, so each gets the one that the engine last sent.
   */
  private static final Map<Integer, Integer> SECRET_AT =
      Map.of(11, 17, 12, 2, 13, 1, 32, 18, 33, 2, 39, 17, 40, 1);

  private static final int SESSION = ByteBuffer.wrap(firstDatagram()).getInt(2);

  @Test
  void wire() throws Exception {
    Map<Integer, byte[]> byType = new HashMap<>();
    record(
        (name, body) -> byType.merge((int) body[0], body, (a, b) -> a.length >= b.length ? a : b));
    Fuzz.run(WireTarget.class, List.copyOf(byType.values()));
  }

  @Test
  void sender() throws Exception {
    List<byte[]> seeds = new ArrayList<>(scripts("sender"));
    seeds.add(requestsOfOneReceiver());
    TopUp start =
        new TopUp.StartRequest(SESSION, 1, 2, 3, Beacon.FIRST_SEQUENCE + 2, 2, List.of(2, 1));
    seeds.add(script(start, start, start, start));
    Fuzz.run(SenderTarget.class, seeds, 100);
  }

  @Test
  void receiver() throws Exception {
    List<byte[]> seeds = new ArrayList<>(scripts("viewer-0"));
    Fallback pause = new Fallback.Pause();
    seeds.add(
        script(
            pause,
            pause,
            new Fallback.Grant(1, 2, SESSION, false),
            new Fallback.Trial(1, 0, 10),
            new Fallback.Trial(1, 11, 10)));
    Downstream joined =
        new Downstream.Heartbeat(
            new Beacon(SESSION, 0, 9, 1000, false, false, null, false, true, null));
    TopUp past = new TopUp.Resend(1, new Packet(8, -9, Rig.payload(0)));
    seeds.add(script(joined, new TopUp.StartOffer(1, 2, 1), past, joined));
    Fuzz.run(ReceiverTarget.class, seeds, 500);
  }

  @Test
  void proxy() throws Exception {
    Fuzz.run(ProxyTarget.class, scripts("proxy"), 500);
  }

  @Test
  void senderOfCopies() throws Exception {
    Fallback.Subscribe wish = new Fallback.Subscribe(1, 2, 3, true, 1, 900, 30_000);
    Fuzz.run(CopiesTarget.class, List.of(script(wish, wish, wish, wish)), 100);
  }

  /** A sender that may send copies of its stream, and pause multicast. */
  public static final class CopiesTarget {
    public static void fuzzerTestOneInput(byte[] data) throws Rejection {
      Sender sender = new Sender(Rig.settings().named(true).build(), Wire.plain(), 1);
      byte[] payload = Rig.payload(0);
      play(sender, data, nanos -> sender.handleInput(payload, 0, payload.length, nanos));
    }
  }

  /** Whatever decodes must encode to something that decodes too. */
  public static final class WireTarget {
    public static void fuzzerTestOneInput(byte[] data) throws Rejection {
      Wire wire = Wire.plain();
      for (byte[] datagram : List.of(data, enveloped(data, SESSION))) {
        Message message;
        try {
          message = wire.decode(datagram);
        } catch (Rejection expected) {
          continue;
        }
        if (datagram.length <= MAX_DATAGRAM_BYTES) {
          wire.decode(wire.encode(message));
        }
      }
    }
  }

  /** The stream flows while the script plays. No feedback may overdraw the budget. */
  public static final class SenderTarget {
    private static final Clip CLIP = RepairTest.clip().first(2 * Rig.SECOND);

    public static void fuzzerTestOneInput(byte[] data) throws Rejection {
      Scheme scheme =
          data.length % 2 == 0
              ? Scheme.AUTO
              : Scheme.values()[data.length / 2 % Scheme.values().length];
      Sender sender = newSender(scheme);
      int[] fed = {0};
      play(
          sender,
          data,
          nanos -> {
            for (; fed[0] < CLIP.tsPackets() && CLIP.timeNanos(fed[0]) <= nanos; fed[0]++) {
              sender.handleInput(CLIP.bytes(), fed[0] * 188, 188, nanos);
            }
          });
      if (sender.stats().repairOverhead() > BUDGET) {
        throw new AssertionError("over budget");
      }
      if (sender.stats().unicastOverhead() > BUDGET) {
        throw new AssertionError("over the unicast budget");
      }
    }
  }

  /** A receiver with a proxy to report to. */
  public static final class ReceiverTarget {
    public static void fuzzerTestOneInput(byte[] data) throws Rejection {
      play(
          new Receiver(new ReceiverSettings(List.of(PEER)), Wire.plain(), 1, 0), data, nanos -> {});
    }
  }

  /** A proxy with two addresses upstream. */
  public static final class ProxyTarget {
    public static void fuzzerTestOneInput(byte[] data) throws Rejection {
      play(new Proxy(() -> List.of(PEER, PEER), Wire.plain(), 1), data, nanos -> {});
    }
  }

  /** All that an engine sends in answer must fit the MTU and be readable. */
  private static void play(Engine engine, byte[] script, LongConsumer input) throws Rejection {
    Wire wire = Wire.plain();
    long now = 0;
    long secret = 0;
    for (ByteBuffer in = ByteBuffer.wrap(script); in.remaining() >= 3 && now < 5 * Rig.SECOND; ) {
      int pause = Byte.toUnsignedInt(in.get());
      long until = now + (pause >> 1) * MS;
      for (; now < until; now = Math.min(until, Math.max(now, engine.nextWakeNanos()))) {
        input.accept(now);
        engine.handleWake(now);
        for (Datagram datagram; (datagram = engine.pollDatagram()) != null; ) {
          Message sent = wire.decode(datagram.bytes());
          secret = sent instanceof TopUp.Offer offer ? offer.cookie() : secret;
          secret = sent instanceof TopUp.Request request ? request.token() : secret;
          secret = sent instanceof TopUp.StartOffer offer ? offer.cookie() : secret;
          secret = sent instanceof TopUp.StartRequest request ? request.token() : secret;
          secret = sent instanceof Fallback.Grant grant ? grant.cookie() : secret;
          secret = sent instanceof Fallback.Subscribe wish ? wish.token() : secret;
          if (datagram.bytes().length > MAX_DATAGRAM_BYTES) {
            throw new AssertionError("over the MTU");
          }
        }
      }
      byte[] body = new byte[Math.min(in.getChar(), in.remaining())];
      in.get(body);
      Integer secretAt = body.length > 0 ? SECRET_AT.get((int) body[0]) : null;
      if (secretAt != null && body.length >= secretAt + Long.BYTES) {
        ByteBuffer.wrap(body).putLong(secretAt, secret);
      }
      engine.handleDatagram(enveloped(body, SESSION + (pause & 1)), PEER, now);
      if (engine instanceof ReceivingEngine receiving) {
        receiving.handleReply(enveloped(body, 0), PEER, now);
      }
    }
  }

  private static byte[] enveloped(byte[] body, int session) {
    ByteBuffer out =
        ByteBuffer.allocate(ENVELOPE_HEAD + body.length + 4)
            .put((byte) 'M')
            .put((byte) 1)
            .putInt(session)
            .put(body);
    CRC32C crc = new CRC32C();
    crc.update(out.array(), 0, out.position());
    return out.putInt((int) crc.getValue()).array();
  }

  private static Sender newSender(Scheme scheme) {
    return new Sender(settings().scheme(scheme).build(), Wire.plain(), 1);
  }

  private static SenderSettings.Builder settings() {
    return Rig.settings()
        .latency(Duration.ofMillis(200))
        .repairBudget(BUDGET)
        .unicastBudget(BUDGET);
  }

  private static byte[] firstDatagram() {
    Sender sender = newSender(Scheme.AUTO);
    sender.handleWake(0);
    sender.handleWake(Beacon.HEARTBEAT_NANOS);
    return sender.pollDatagram().bytes();
  }

  /** Returns what one host heard, as scripts of up to 8 kB. */
  private static List<byte[]> scripts(String host) {
    List<ByteArrayOutputStream> scripts = new ArrayList<>(List.of(new ByteArrayOutputStream()));
    record(
        (name, body) -> {
          if (name.equals(host)) {
            if (scripts.get(scripts.size() - 1).size() > 8000) {
              scripts.add(new ByteArrayOutputStream());
            }
            // Only the arithmetic needs whole payloads, and short ones leave room for more
            // messages.
            byte[] kept = body[0] == 1 || body[0] == 2 || body[0] == 13 ? shortened(body) : body;
            scripts
                .get(scripts.size() - 1)
                .writeBytes(
                    ByteBuffer.allocate(3 + kept.length)
                        .put((byte) 10)
                        .putChar((char) kept.length)
                        .put(kept)
                        .array());
          }
        });
    return scripts.stream().limit(8).map(ByteArrayOutputStream::toByteArray).toList();
  }

  private static byte[] script(Message... messages) {
    ByteArrayOutputStream script = new ByteArrayOutputStream();
    Arrays.stream(messages).forEach(message -> append(Wire.plain().encode(message), script));
    return script.toByteArray();
  }

  private static void append(byte[] datagram, ByteArrayOutputStream script) {
    int length = datagram.length - ENVELOPE_HEAD - 4;
    script.writeBytes(ByteBuffer.allocate(3).put((byte) 40).putChar((char) length).array());
    script.write(datagram, ENVELOPE_HEAD, length);
  }

  /** Among the feedback of many, a request would seldom follow the offer that has its cookie. */
  private static byte[] requestsOfOneReceiver() {
    ByteArrayOutputStream script = new ByteArrayOutputStream();
    Rig rig = new Rig(settings(), 5 * MS, 1);
    rig.addReceiver("viewer", 0.4);
    rig.senderNode().tap = datagram -> append(datagram, script);
    rig.runUntil(600 * MS);
    return script.toByteArray();
  }

  private static byte[] shortened(byte[] body) {
    try {
      byte[] datagram = Wire.plain().encode(new SharedWire(false).decode(enveloped(body, SESSION)));
      return Arrays.copyOfRange(datagram, ENVELOPE_HEAD, datagram.length - 4);
    } catch (Rejection impossible) {
      throw new AssertionError(impossible);
    }
  }

  private static void record(BiConsumer<String, byte[]> heard) {
    Rig rig = new Rig(settings(), 5 * MS, 1);
    List<Node> nodes =
        new ArrayList<>(
            List.of(
                rig.senderNode(), rig.addProxy("proxy", "sender"), rig.addProxy("leaf", "proxy")));
    for (int i = 0; i < 60; i++) {
      nodes.add(
          rig.addReceiver("viewer-" + i, 0.15, i < 2 ? "proxy" : i < 5 ? "sender" : "leaf").node);
    }
    nodes.forEach(
        node ->
            node.tap =
                datagram ->
                    heard.accept(
                        node.host.address().getHostString(),
                        Arrays.copyOfRange(datagram, ENVELOPE_HEAD, datagram.length - 4)));
    rig.runUntil(1500 * MS);
  }
}
