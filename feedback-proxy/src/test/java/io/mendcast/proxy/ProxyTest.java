package io.mendcast.proxy;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Cohort;
import io.mendcast.protocol.message.Hello;
import io.mendcast.protocol.message.Hello.Welcome;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.Report;
import io.mendcast.protocol.message.Summary;
import io.mendcast.protocol.peers.Roster;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class ProxyTest {
  private static final long MS = 1_000_000;
  private static final InetSocketAddress PEER = InetSocketAddress.createUnresolved("peer", 1);
  private static final Reception RECEPTION = new Reception(true, 0.2, 1, 0);

  private final Wire wire = Wire.plain();
  private final Proxy proxy = connected(1);

  @Test
  void aSmallGroupKeepsItsExactLossesAndEqualOnesCountOnce() {
    hear(
        proxy,
        report(1, 5, lack(3, 9)),
        report(2, 5, lack(4)),
        report(3, 5, lack(3, 9)),
        report(4, 5, lack()));

    Summary summary = summaries(proxy, 50).get(0);

    assertThat(summary.receivers()).isEqualTo(4);
    assertThat(summary.lacking()).isEqualTo(3);
    assertThat(summary.entries())
        .extracting(entry -> entry.count() + " x " + entry.lack().lost())
        .containsExactlyInAnyOrder("2 x {3, 9}", "1 x {4}");
  }

  @Test
  void duplicatesAndAnswersToAnEarlierPollCountOnce() {
    hear(
        proxy,
        report(1, 5, lack(3)),
        report(1, 5, lack(3)),
        report(1, 4, lack(7)),
        report(2, 4, lack(7)));

    assertThat(summaries(proxy, 50)).extracting(Summary::lacking).containsExactly(1);
    assertThat(proxy.stats().duplicates()).isEqualTo(3);
  }

  @Test
  void forwardsAsSoonAsTheSpreadOfAnswersHasEndedAndAgainForStragglers() {
    hear(proxy, report(1, 5, lack(3)));
    assertThat(summaries(proxy, 2)).isEmpty();
    assertThat(summaries(proxy, 6)).extracting(Summary::lacking).containsExactly(1);

    proxy.handleDatagram(wire.encode(report(2, 5, lack(4))), PEER, 7 * MS);
    assertThat(summaries(proxy, 50)).extracting(Summary::lacking).containsExactly(2);
  }

  @Test
  void aChildThatLeavesIsNoLongerCounted() {
    hear(proxy, report(1, 5, lack(3)), report(2, 5, lack(4)), new Hello(2, 0, false, true));

    Summary summary = summaries(proxy, 50).get(0);

    assertThat(summary.receivers()).isEqualTo(1);
    assertThat(summary.lacking()).isEqualTo(1);
  }

  @Property(tries = 20, seed = "1")
  void countsAddUpExactlyAndFitADatagramHoweverTheTreeIsShaped(
      @ForAll @IntRange(min = 1, max = 30) int leaves, @ForAll long seed) {
    Random random = new Random(seed);
    Proxy root = connected(0);
    List<Proxy> below = IntStream.rangeClosed(1, leaves).mapToObj(this::connected).toList();
    int[] expected = new int[20];
    for (int receiver = 0; receiver < 1000; receiver++) {
      Lack lack = lack(random.ints(1 + random.nextInt(20), 0, 300).toArray());
      expected[lack.lost().cardinality() - 1]++;
      hear(below.get(random.nextInt(leaves)), report(random.nextLong(), 5, lack));
    }
    below.forEach(leaf -> summaries(leaf, 50).forEach(summary -> hear(root, summary)));

    Summary summary = summaries(root, 50).get(0);

    assertThat(summary.lacking()).isEqualTo(1000);
    assertThat(Arrays.copyOf(summary.tallies().get(0).counts(), 20)).isEqualTo(expected);
    assertThat(summary.entries()).hasSizeGreaterThan(10);
    assertThat(wire.encode(summary).length).isLessThan(1200);
  }

  @Test
  void childrenPastTheLimitAreRefusedAndCounted() {
    for (int receiver = 0; receiver < Roster.MAX_CHILDREN + 5; receiver++) {
      hear(proxy, report(receiver, 5, lack()));
    }

    assertThat(proxy.stats().children()).isEqualTo(Roster.MAX_CHILDREN);
    assertThat(proxy.stats().datagramsRejected()).isEqualTo(5);
    assertThat(proxy.stats().answersRefused()).isEqualTo(5);
  }

  @Test
  void junkAndInconsistentSummariesAreDroppedAndCounted() {
    proxy.handleDatagram(new byte[100], PEER, 0);
    hear(
        proxy, new Summary(7, 1, 5, 0, List.of(new Cohort(2, RECEPTION)), 3, List.of(), List.of()));

    assertThat(summaries(proxy, 50)).isEmpty();
    assertThat(proxy.stats().datagramsRejected()).isEqualTo(2);
  }

  private Proxy connected(long seed) {
    Proxy made = new Proxy(() -> List.of(PEER), Wire.plain(), seed);
    hear(made, new Welcome(0, true, false, List.of()));
    return made;
  }

  private void hear(Proxy listener, Message... messages) {
    for (Message message : messages) {
      listener.handleDatagram(wire.encode(message), PEER, 0);
    }
  }

  private List<Summary> summaries(Proxy speaker, long untilMillis) {
    while (speaker.nextWakeNanos() <= untilMillis * MS) {
      speaker.handleWake(speaker.nextWakeNanos());
    }
    List<Summary> summaries = new ArrayList<>();
    for (Datagram datagram; (datagram = speaker.pollDatagram()) != null; ) {
      try {
        summaries.add((Summary) wire.decode(datagram.bytes()));
      } catch (Rejection rejection) {
        throw new AssertionError(rejection);
      }
    }
    return summaries;
  }

  private static Report report(long receiver, int poll, Lack lack) {
    return new Report(7, receiver, poll, 0, 2000, 1, RECEPTION, lack);
  }

  private static Lack lack(int... packets) {
    BitSet lost = new BitSet();
    Arrays.stream(packets).forEach(lost::set);
    return new Lack(
        !lost.isEmpty(),
        0,
        lost,
        lost.isEmpty() ? List.of() : List.of(new Lack.Held(1, 0, lost.cardinality())));
  }
}
