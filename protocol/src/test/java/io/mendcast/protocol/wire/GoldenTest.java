package io.mendcast.protocol.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Beacon.Stamp;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Downstream.Heartbeat;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Downstream.Survey;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.KeyFrameRequest;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.LinkReport;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Packet;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.message.Presence;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.message.Tally;
import io.mendcast.protocol.message.TopUp;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.util.BitSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Pins the wire format: a change that fails here breaks every host that is already running. */
class GoldenTest {
  private static final HexFormat HEX = HexFormat.of();
  private static final int SESSION = 0x01020304;
  private static final long ID = 0x1122334455667788L;
  private static final long TOKEN = 0xb1b2b3b4b5b6b7b8L;
  private static final long COOKIE = 0xc1c2c3c4c5c6c7c8L;

  @Test
  void plainDatagramsAreAsPublished() throws IOException, Rejection {
    assertGolden("plain.", samples(), Wire::plain);
  }

  @Test
  void sealedDatagramsAreAsPublished() throws IOException, Rejection {
    assertGolden("sealed.", samples(), () -> sealed(null));
  }

  @Test
  void compactDatagramsAreAsPublished() throws IOException, Rejection {
    InetSocketAddress group = new InetSocketAddress("239.255.0.1", 5004);
    assertGolden("compact.plain.", compactSamples(), Wire::plain);
    assertGolden("compact.sealed.", compactSamples(), () -> sealed(group));
  }

  @ParameterizedTest
  @CsvSource({"false, 39, 32, 11", "true, 62, 55, 34"})
  void subscriptionsHaveThePublishedSizes(boolean keyed, int subscribe, int grant, int pause) {
    Wire wire = keyed ? sealed(new InetSocketAddress("239.255.0.1", 5004)) : Wire.plain();

    assertThat(wire.encode(new Fallback.Subscribe(ID, TOKEN, 0, false, 0, 0, 0)))
        .hasSize(subscribe);
    assertThat(wire.encode(samples().get("grant"))).hasSize(grant);
    assertThat(wire.encode(samples().get("pause"))).hasSize(pause);
  }

  private static Wire sealed(InetSocketAddress group) {
    Key key =
        new Key(HEX.parseHex("000102030405060708090a0b0c0d0e0f101112131415161718191a1b1c1d1e1f"));
    return Wire.sealed(
        () -> List.of(key), group, () -> 0xa1a2a3a4a5a6a7a8L, () -> 1_800_000_000_000L);
  }

  private static void assertGolden(
      String envelope, Map<String, Message> samples, Supplier<Wire> wires)
      throws IOException, Rejection {
    Properties golden = new Properties();
    try (InputStream in = GoldenTest.class.getResourceAsStream("golden.txt")) {
      golden.load(in);
    }
    Wire writer = wires.get();
    Wire reader = wires.get();
    for (Map.Entry<String, Message> sample : samples.entrySet()) {
      String hex = golden.getProperty(envelope + sample.getKey());
      assertThat(HEX.formatHex(writer.encode(sample.getValue())))
          .as(sample.getKey())
          .isEqualTo(hex);
      assertThat(reader.decode(HEX.parseHex(hex)))
          .usingRecursiveComparison()
          .isEqualTo(sample.getValue());
    }
  }

  private static Map<String, Message> samples() {
    Poll poll = new Poll(0xfffe, -2, 300, 180, 2500, Poll.Thinning.NONE);
    Poll thinned = new Poll(0xfffe, -2, 300, 180, 2500, new Poll.Thinning(0.2, 0.4, 0.6, true));
    Beacon polled = beacon(false, false, poll);
    Subset subset = new Subset(new int[] {-9, -8, 1, -20}, 3);
    Reception reception = new Reception(true, 0.2, 2.5, 0);
    Lack dense = new Lack(true, -302, bits(0, 2, 8, 11), List.of(new Lack.Held(0xabcd, 3, 2)));
    Lack sparse = new Lack(true, -302, bits(0, 1, 260), List.of());

    Map<String, Message> samples = new LinkedHashMap<>();
    samples.put("source", new Source(beacon(true, false, null), HEX.parseHex("470102")));
    samples.put(
        "parity", new Parity(polled, 0xabcd, 7, subset, HEX.parseHex("0040c8c8c87dcb34e9")));
    samples.put("heartbeat", new Heartbeat(beacon(false, true, thinned)));
    samples.put(
        "survey", new Survey(polled, 0xffff, List.of(subset, new Subset(new int[] {0, 2}, 2))));
    samples.put("report", new Report(SESSION, ID, 0xfffe, -7, 1200, 0.2, reception, dense));
    samples.put(
        "summary",
        new Summary(
            SESSION,
            ID,
            0xfffe,
            -7,
            List.of(new Cohort(70_000, reception)),
            600,
            List.of(new Tally(0xabcd, new int[] {0, 300, 4})),
            List.of(new Summary.Entry(9, 200, Reception.UNMEASURED, sparse))));
    samples.put("leave", new Hello(ID, 0, false, true));
    samples.put("hello", new Hello(ID, 1, true, false));
    samples.put("welcome", new Welcome(1, true, true, List.of(7, -1)));
    samples.put(
        "invitation",
        new Heartbeat(new Beacon(SESSION, -7, 3, 1000, false, false, null, false, true, null)));
    samples.put(
        "request", new TopUp.Request(SESSION, ID, TOKEN, COOKIE, 1, 200, reception, sparse));
    samples.put("offer", new TopUp.Offer(TOKEN, COOKIE, true, 500, 62));
    samples.put("resend", new TopUp.Resend(TOKEN, new Packet(-301, -7, HEX.parseHex("470102"))));
    List<Poll.Expected> expected = List.of(Poll.Expected.of(ID, 3), Poll.Expected.of(9, 257));
    Poll expecting = new Poll(0xfffe, -2, 300, 180, 2500, Poll.Thinning.NONE, expected);
    samples.put("expecting", new Heartbeat(beacon(false, false, expecting)));
    samples.put("keyFrameRequest", new KeyFrameRequest(SESSION, -301));
    samples.put("stamped", new Source(stamped(false), HEX.parseHex("470102")));
    LinkReport.Reading reading =
        new LinkReport.Reading(
            9, 255, -7, 100_000, 26_000, 20, 3, LinkReport.Reading.NO_STALL_KNOWN);
    samples.put("linkReport", new LinkReport(SESSION, List.of(reading)));
    samples.put("stalls", new LinkReport(SESSION, List.of(reading.withStall(130_000), reading)));
    samples.put("subscribe", new Fallback.Subscribe(ID, TOKEN, COOKIE, true, 255, 1000, 40_000));
    samples.put("grant", new Fallback.Grant(TOKEN, COOKIE, SESSION, true));
    samples.put("pause", new Fallback.Pause());
    samples.put("trial", new Fallback.Trial(255, 11, 3));
    samples.put("goodbye", Hello.goodbye(ID, false));
    samples.put("invite", new Presence.Invite(ID, 4));
    samples.put("checkIn", new Presence.CheckIn(ID, 4, reception, "Küche"));
    Presence.Viewer viewer = new Presence.Viewer(9, Presence.State.GONE, 6000, reception, "hall");
    samples.put("relay", new Presence.Relay(ID, 4, List.of(viewer)));
    samples.put(
        "startRequest",
        new TopUp.StartRequest(SESSION, ID, TOKEN, COOKIE, -301, 600, List.of(600, 1)));
    samples.put("startOffer", new TopUp.StartOffer(TOKEN, COOKIE, 600));
    return samples;
  }

  private static Map<String, Message> compactSamples() {
    Poll poll = new Poll(0xfffe, -2, 300, 180, 2500, Poll.Thinning.NONE);
    Beacon beacon = new Beacon(SESSION, -7, 3, 1000, false, false, null, true, false, null);
    Beacon polled = new Beacon(SESSION, -7, 3, 1000, false, false, poll, true, false, null);
    Subset subset = new Subset(new int[] {2}, 1);
    Poll probing = new Poll(0, 3, 0, 0, 200_000, new Poll.Thinning(1, 0.2, 1, false));

    Map<String, Message> samples = new LinkedHashMap<>();
    samples.put(
        "source", new Source(beacon, HEX.parseHex("009006b6ff400015002ac1e05006b5ffb6002b")));
    samples.put(
        "parity", new Parity(polled, 0xabcd, 254, subset, HEX.parseHex("00020000000a00c0")));
    samples.put("heartbeat", new Heartbeat(beacon));
    samples.put("survey", new Survey(polled, 0xffff, List.of(subset)));
    samples.put("probe", new Probe(new Beacon(~SESSION, -7, 3, 1000, false, false, probing)));
    samples.put("stamped", new Source(stamped(true), HEX.parseHex("00c0")));
    return samples;
  }

  private static Beacon beacon(boolean young, boolean ended, Poll poll) {
    return new Beacon(SESSION, -7, 3, 1000, young, ended, poll);
  }

  private static Beacon stamped(boolean compact) {
    Stamp stamp = new Stamp(2500, 255, true, true, 3, 2);
    return new Beacon(SESSION, -7, 3, 1000, false, false, null, compact, false, stamp);
  }

  private static BitSet bits(int... set) {
    return IntStream.of(set).collect(BitSet::new, BitSet::set, BitSet::or);
  }
}
