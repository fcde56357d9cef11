package io.mendcast.protocol.wire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.net.InetAddresses;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream.Parity;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Subset;
import io.mendcast.protocol.wire.Rejection.Reason;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SealedWireTest {
  private static final Key KEY = key(1);
  private static final Key OTHER = key(2);
  private static final long HOUR = 3_600_000;

  private final SplittableRandom random = new SplittableRandom(1);
  private long now = 1_800_000_000_000L;
  private final Wire sender = wire(KEY);
  private final Wire receiver = wire(KEY);

  @Test
  void aMessageArrivesAndCannotBeReadOnTheWay() throws Rejection {
    byte[] datagram = sender.encode(source(7));

    assertThat(receiver.decode(datagram)).usingRecursiveComparison().isEqualTo(source(7));
    assertThat(new String(datagram, ISO_8859_1)).doesNotContain("picture");
  }

  @Test
  void aParityDatagramIsNoLongerThanDeclared() {
    Beacon beacon = source(7).beacon();
    Parity parity = new Parity(beacon, 1, 0, new Subset(new int[] {1}, 1), new byte[7]);
    Wire plain = Wire.plain();

    assertThat(sender.encode(parity).length - sender.parityOverheadBytes())
        .isEqualTo(plain.encode(parity).length - plain.parityOverheadBytes());
  }

  @Test
  void anyFlippedBitOrCutIsRejectedAndDoesNotShutOutTheOriginal() {
    byte[] datagram = sender.encode(source(7));
    for (int bit = 0; bit < datagram.length * 8; bit++) {
      byte[] damaged = datagram.clone();
      damaged[bit / 8] ^= (byte) (1 << bit % 8);
      assertThat(verdict(receiver, damaged)).isNotNull();
      assertThat(verdict(receiver, Arrays.copyOf(datagram, bit / 8))).isNotNull();
    }
    assertThat(verdict(receiver, Arrays.copyOf(datagram, 65_000))).isEqualTo(Reason.DAMAGED);
    assertThat(verdict(receiver, datagram)).isNull();
  }

  @Test
  void whatWasSealedForOneGroupIsRejectedOnAnother() {
    byte[] datagram = bound("239.1.1.1", 5000, 0).encode(source(7));

    assertThat(verdict(bound("239.1.1.1", 5000, 0), datagram)).isNull();
    assertThat(verdict(bound("239.1.1.2", 5000, 0), datagram)).isEqualTo(Reason.OTHER_GROUP);
    assertThat(verdict(bound("239.1.1.1", 5002, 0), datagram)).isEqualTo(Reason.OTHER_GROUP);
    assertThat(verdict(bound("ff15::1", 5000, 0), datagram)).isEqualTo(Reason.OTHER_GROUP);
  }

  @Test
  void aWireThatKnowsNothingOfGroupsWorksWithOneThatDoes() throws Rejection {
    Wire bound = bound("239.1.1.1", 5000, 0);

    assertThat(receiver.decode(bound.encode(source(7))))
        .usingRecursiveComparison()
        .isEqualTo(source(7));
    assertThat(verdict(bound, sender.encode(source(7)))).isNull();
    assertThat(bound.encode(source(7)).length - bound.parityOverheadBytes())
        .isEqualTo(sender.encode(source(7)).length - sender.parityOverheadBytes());
  }

  @Test
  void anotherGroupsSenderCannotOutrankTheOwnOneByItsClock() {
    Wire own = bound("239.1.1.1", 5000, -HOUR);
    Wire hearing = bound("239.1.1.1", 5000, 0);
    now += 2000;

    verdict(hearing, bound("239.1.1.2", 5000, 0).encode(source(8)));

    assertThat(verdict(hearing, own.encode(source(7)))).isNull();
  }

  private Wire bound(String address, int port, long clockError) {
    InetSocketAddress group = new InetSocketAddress(InetAddresses.forString(address), port);
    return Wire.sealed(() -> List.of(KEY), group, random::nextLong, () -> now + clockError);
  }

  @Test
  void aWrongKeyAndAMissingOneAreToldApart() {
    assertThat(verdict(wire(OTHER), sender.encode(source(7)))).isEqualTo(Reason.OTHER_KEY);
    assertThat(verdict(Wire.plain(), sender.encode(source(7)))).isEqualTo(Reason.SEALED);
    assertThat(verdict(receiver, Wire.plain().encode(source(7)))).isEqualTo(Reason.NOT_SEALED);
  }

  @Test
  void eachDatagramIsAcceptedOnceInAnyOrderWithinTheWindow() {
    List<byte[]> datagrams = Stream.generate(() -> sender.encode(report())).limit(20_000).toList();
    Set<Integer> heard = new HashSet<>();
    int highest = -1;
    while (highest < 18_000) {
      int ahead = random.nextInt(300) == 0 ? 1500 : 10;
      int counter = Math.max(0, highest + random.nextInt(-1100, ahead));
      boolean fresh = heard.add(counter) && highest - counter < ReplayWindow.SIZE;
      assertThat(verdict(receiver, datagrams.get(counter)))
          .isEqualTo(fresh ? null : Reason.REPLAYED);
      highest = Math.max(highest, counter);
    }
  }

  @Test
  void noSpeakerUsesACounterTwiceAcrossRestartsOrAtTheCountersEnd() {
    Set<String> used = new HashSet<>();
    for (int restart = 0; restart < 5; restart++) {
      Wire wire = new SealedWire(() -> List.of(KEY), null, random::nextLong, () -> now, 4);
      for (int i = 0; i < 10; i++) {
        byte[] datagram = wire.encode(source(7));
        assertThat(verdict(receiver, datagram)).isNull();
        assertThat(datagram[20]).isEqualTo((byte) (i % 4));
        // The same message at the same time: equal ciphertext would mean an equal key and nonce.
        assertThat(used.add(HexFormat.of().formatHex(datagram, 21, 37))).isTrue();
      }
    }
  }

  @Test
  void aFullRosterIsRememberedAndTheLongestSilentMakesRoom() {
    AtomicReference<Long> speaker = new AtomicReference<>(0L);
    Wire crowd = new SealedWire(() -> List.of(KEY), null, speaker::get, () -> now, 1);
    List<byte[]> firsts = new ArrayList<>();
    for (long i = 0; i <= SealedWire.MAX_SPEAKERS; i++) {
      speaker.set(i);
      firsts.add(crowd.encode(report()));
      assertThat(verdict(sender, firsts.get((int) i))).isNull();
    }

    assertThat(firsts.subList(1, firsts.size()))
        .allMatch(old -> verdict(sender, old) == Reason.REPLAYED);
    assertThat(verdict(sender, firsts.get(0))).isNull();
  }

  @Test
  void aRotationLosesNothingAndThenShutsTheOldKeyOut() {
    AtomicReference<List<Key>> sending = new AtomicReference<>(List.of(KEY));
    AtomicReference<List<Key>> receiving = new AtomicReference<>(List.of(KEY));
    Wire from = Wire.sealed(sending::get, random::nextLong, () -> now);
    Wire to = Wire.sealed(receiving::get, random::nextLong, () -> now);
    byte[] heardEarly = from.encode(source(7));
    assertThat(verdict(to, heardEarly)).isNull();
    byte[] heldBack = from.encode(source(7));

    for (List<Key> stage : List.of(List.of(KEY, OTHER), List.of(OTHER, KEY), List.of(OTHER))) {
      for (AtomicReference<List<Key>> host : List.of(sending, receiving)) {
        host.set(stage);
        assertThat(verdict(to, from.encode(source(7)))).isNull();
        assertThat(verdict(from, to.encode(report()))).isNull();
        assertThat(verdict(to, heardEarly)).isEqualTo(Reason.REPLAYED);
      }
    }
    assertThat(verdict(to, heldBack)).isEqualTo(Reason.OTHER_KEY);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, -50 * HOUR, 50 * HOUR})
  void aNewReceiverTakesNothingFromARecordingWhileTheSenderIsLive(long clockError) {
    List<byte[]> recording = record(sender, 20);
    now += HOUR;
    Wire live = wire(KEY);
    Wire fresh = wire(KEY, clockError);

    for (int i = 0; i < recording.size(); i++) {
      assertThat(verdict(fresh, recording.get(i))).isIn(Reason.DOUBTFUL, Reason.OUTDATED);
      now += 200;
      boolean doubted = clockError != 0 && i < 4;
      assertThat(verdict(fresh, live.encode(source(8))))
          .isEqualTo(doubted ? Reason.DOUBTFUL : null);
    }
  }

  @Test
  void aRecordingThatWasHeardFirstGivesWayToTheLiveSender() {
    List<byte[]> recording = record(sender, 2);
    now += HOUR;
    assertThat(verdict(receiver, recording.get(0))).isNull();

    assertThat(verdict(receiver, wire(KEY).encode(source(8)))).isNull();
    assertThat(verdict(receiver, recording.get(1))).isEqualTo(Reason.OUTDATED);
  }

  @Test
  void aRecordingFromASenderWhoseClockRanAheadCannotShutOutOneOnTime() {
    assertThat(verdict(receiver, record(wire(KEY, HOUR), 10).get(0))).isNull();
    assertThat(verdict(receiver, sender.encode(source(8)))).isNull();
  }

  @Test
  void aStepOfTheSendersClockLosesNothing() {
    AtomicReference<Long> error = new AtomicReference<>(0L);
    Wire stepping = Wire.sealed(() -> List.of(KEY), random::nextLong, () -> now + error.get());
    for (long step : new long[] {0, HOUR, -HOUR, -1000 * HOUR, 0}) {
      now += 1000;
      error.set(step);
      assertThat(verdict(receiver, stepping.encode(source(7)))).isNull();
    }
  }

  @Test
  void aSenderThatRestartsWithItsClockSetBackIsAcceptedAfterFiveSeconds() {
    assertThat(verdict(receiver, sender.encode(source(7)))).isNull();
    Wire rebooted = wire(KEY, -1000 * HOUR);

    now += 4900;
    assertThat(verdict(receiver, rebooted.encode(source(8)))).isEqualTo(Reason.OUTDATED);
    now += 200;
    assertThat(verdict(receiver, rebooted.encode(source(8)))).isNull();
  }

  @Test
  void reportsPassWhateverTheirSpeakersClocksSay() {
    for (long error : new long[] {HOUR, -HOUR, 0}) {
      assertThat(verdict(sender, wire(KEY, error).encode(report()))).isNull();
    }
  }

  private List<byte[]> record(Wire wire, int datagrams) {
    List<byte[]> recording = new ArrayList<>();
    for (int i = 0; i < datagrams; i++, now += 200) {
      recording.add(wire.encode(source(7)));
    }
    return recording;
  }

  private Wire wire(Key key) {
    return wire(key, 0);
  }

  private Wire wire(Key key, long clockError) {
    return Wire.sealed(() -> List.of(key), random::nextLong, () -> now + clockError);
  }

  /** Returns why the wire rejects a datagram, or null if it accepts it. */
  private static Reason verdict(Wire wire, byte[] datagram) {
    try {
      wire.decode(datagram);
      return null;
    } catch (Rejection rejection) {
      return rejection.reason();
    }
  }

  private static Source source(int session) {
    Beacon beacon = new Beacon(session, 9, 3, 200, false, false, null);
    return new Source(beacon, "picture".getBytes(ISO_8859_1));
  }

  private static Report report() {
    return new Report(
        7, 1, 2, 3, 0, 1, Reception.UNMEASURED, new Lack(false, 4, new BitSet(), List.of()));
  }

  private static Key key(int filler) {
    byte[] secret = new byte[Key.BYTES];
    Arrays.fill(secret, (byte) filler);
    return new Key(secret);
  }
}
