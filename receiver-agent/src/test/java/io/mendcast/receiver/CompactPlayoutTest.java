package io.mendcast.receiver;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.Iterables;
import com.google.common.collect.Lists;
import io.mendcast.protocol.engine.PlayoutEvent;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Beacon.Probe;
import io.mendcast.protocol.message.Downstream.Source;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Poll;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Most payloads here are runs of null packets: the code c0 is one of them, and cf is 16. */
class CompactPlayoutTest {
  private static final long MS = 1_000_000;
  private static final InetSocketAddress SENDER = InetSocketAddress.createUnresolved("sender", 1);

  private final Wire wire = Wire.plain();
  private final Receiver receiver = new Receiver(ReceiverSettings.DEFAULT, wire, 1, 0);

  @Test
  void aShortTailWaitsForTheNextPacketSoThatPiecesAreFull() {
    source(0, 0, "00c7");
    source(1, 5, "00c7");
    source(2, 10, "00cb");

    assertThat(play()).containsExactly("7 at 1000", "7 at 1005", "7 at 1010", "7 at 1010");
    assertThat(receiver.stats().bytesPlayed()).isEqualTo(28 * 188);
  }

  @Test
  void aTailDoesNotWaitBeyondTheHoldTime() {
    source(0, 0, "00c6");
    source(1, 40, "00cc");
    source(2, 80, "00c0");

    assertThat(play()).containsExactly("7 at 1000", "7 at 1040", "6 at 1040", "1 at 1080");
  }

  @Test
  void aTsPacketThatIsCutNeedsBothItsPackets() {
    source(0, 0, "00c09006b6ff4000");
    source(1, 5, "0315002ac09006b6ff4000");
    // Packet 2 is lost. The rest in packet 3 would fit the start in packet 1, but is not its own.
    source(3, 15, "0316002bc0");

    assertThat(play()).containsExactly("1 at 1000", "2 at 1005", "gap", "1 at 1015");
  }

  @Test
  void aBacklogIsExpandedAPartAtATime() {
    for (int n = 0; n < 2000; n++) {
      source(n, 0, "00cfcfcfc7");
    }

    receiver.handleWake(1000 * MS);
    int events = 0;
    while (receiver.pollOutput() != null) {
      events++;
    }
    play();

    assertThat(events).isLessThan(5000);
    assertThat(receiver.stats().bytesPlayed()).isEqualTo(2000 * 56 * 188);
  }

  @Test
  void aProbeIsNeitherFollowedNorAnsweredNorRejected() {
    Poll poll = new Poll(0, 0, 0, 0, 0, Poll.Thinning.NONE);
    deliver(new Probe(new Beacon(~1, 0, 0, 1000, false, false, poll)), 0);

    assertThat(receiver.nextWakeNanos()).isEqualTo(Receiver.NEVER);
    assertThat(receiver.stats().sessions()).isZero();
    assertThat(receiver.stats().datagramsRejected()).isZero();
  }

  @Test
  void whatIsUpcomingIsWhatWillBePlayed() {
    source(0, 0, "00c7");
    source(1, 5, "00c09006b6ff4000");
    source(2, 10, "0315002ac1");
    source(4, 20, "00c3");

    receiver.handleWake(1000 * MS);
    assertThat(receiver.pollOutput()).isInstanceOf(PlayoutEvent.SessionStart.class);
    assertThat(receiver.pollOutput()).isInstanceOf(PlayoutEvent.Play.class);

    assertThat(sizes(receiver.upcoming())).containsExactly(1, 1, 3, 0, 4);
    receiver.handleWake(1005 * MS);
    assertThat(sizes(receiver.upcoming())).containsExactly(2, 3, 0, 4);
  }

  @Test
  void previewsComeAThirdOfTheLatencyEarlyAndShowEachPacketOnce() {
    source(0, 0, "00c09006b6ff4000");
    source(1, 100, "0315002ac1");
    source(3, 110, "00c3");

    assertThat(receiver.pollPreview(666 * MS)).isNull();
    Preview first = receiver.pollPreview(667 * MS);
    assertThat(receiver.pollPreview(667 * MS)).isNull();
    Preview second = receiver.pollPreview(800 * MS);

    assertThat(sizes(first.stretch())).containsExactly(1);
    assertThat(sizes(first.later())).containsExactly(3, 0, 4);
    assertThat(sizes(second.stretch())).containsExactly(3, 0, 4);
    assertThat(second.dueNanos()).isEqualTo(1110 * MS);
    assertThat(List.of(first.first(), second.first())).containsExactly(true, false);
  }

  private static Iterable<Integer> sizes(Iterable<byte[]> payloads) {
    return Lists.newArrayList(Iterables.transform(payloads, payload -> payload.length / 188));
  }

  private void source(int n, int millis, String payload) {
    int micros = Beacon.FIRST_MICROS + 1000 * millis;
    Beacon beacon =
        new Beacon(
            1, micros, Beacon.FIRST_SEQUENCE + n + 1, 1000, true, false, null, true, false, null);
    deliver(new Source(beacon, HexFormat.of().parseHex(payload)), millis);
  }

  private void deliver(Message message, int millis) {
    receiver.handleDatagram(wire.encode(message), SENDER, millis * MS);
  }

  /** Returns each piece of output as its number of TS packets and its time. */
  private List<String> play() {
    List<String> told = new ArrayList<>();
    for (long now = receiver.nextWakeNanos(); now < 2000 * MS; now = receiver.nextWakeNanos()) {
      receiver.handleWake(now);
      for (PlayoutEvent event; (event = receiver.pollOutput()) != null; ) {
        if (event instanceof PlayoutEvent.Play play) {
          told.add(play.packet().payload().length / 188 + " at " + now / MS);
        } else if (event instanceof PlayoutEvent.Gap) {
          told.add("gap");
        }
      }
    }
    return told;
  }
}
