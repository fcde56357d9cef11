package io.mendcast.discovery;

import static io.mendcast.discovery.VirtualLink.HOST;
import static io.mendcast.discovery.VirtualLink.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.transport.dns.DnsMessage;
import io.mendcast.transport.dns.DnsRecord;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class QuerierTest {
  private final VirtualLink link = new VirtualLink(1);

  @Test
  void theWaitStartsAtASecondAndDoubles() {
    link.startReceiver();
    link.run(300);

    List<Double> times = link.times(false);
    assertThat(times).hasSize(9);
    assertThat(times.get(1)).isBetween(1.0, 1.2);
    for (int i = 2; i < times.size(); i++) {
      assertThat(times.get(i) - times.get(i - 1))
          .isGreaterThanOrEqualTo(2 * (times.get(i - 1) - times.get(i - 2)));
    }
  }

  /**
   * A new sender is heard five times in 2 s, and eleven times in all. At 50% loss, one receiver in
   * 32 misses the five, and one in 2,048 all eleven.
   */
  @ParameterizedTest
  @CsvSource({
    "0, 0, 0, 0",
    "0, 30, 0, 0",
    "0.1, 30, 0, 0",
    "0.2, 0, 0, 0",
    "0.3, 30, 1, 0",
    "0.5, 5, 8, 1"
  })
  void aHundredThatWaitAreQuietAndStillFindTheStreamInTwoSeconds(
      double loss, double startSeconds, int mostLate, int mostLeftToAsk) {
    link.loss = loss;
    link.startSender("Unrelated");
    for (int i = 0; i < 100; i++) {
      link.startReceiver();
      link.run(startSeconds / 100);
    }
    link.run(60 - startSeconds);
    link.multicast.clear();
    link.run(60);
    assertThat(link.multicast).hasSizeLessThan(30);
    link.run(480);
    assertThat(link.multicast).hasSizeLessThan(90);

    link.startSender("Lecture");
    link.run(2);
    link.queriers.removeIf(each -> names(each).contains("Lecture"));
    assertThat(link.queriers).hasSizeLessThanOrEqualTo(mostLate);
    for (int second = 0; second < 135; second++) {
      link.run(1);
      link.queriers.removeIf(each -> names(each).contains("Lecture"));
    }
    assertThat(link.queriers).hasSizeLessThanOrEqualTo(mostLeftToAsk);
  }

  @Test
  void oneThatHasMissedEveryAnnouncementFindsTheStreamWithItsNextQuery() {
    Querier querier = link.startReceiver();
    link.loss = 1;
    link.startSender("Lecture");
    link.run(200);
    link.loss = 0;
    link.run(130);

    assertThat(names(querier)).containsExactly("Lecture");
  }

  @Test
  void theQueryOfAHostThatKnowsMoreDoesNotCountAsOurs() {
    link.startReceiver();
    link.run(0.9);
    DnsRecord unknown = DnsRecord.pointer(Announcement.TYPE, 120, "a." + Announcement.TYPE);
    link.send(
        new DnsMessage(
            0, false, List.of(Querier.QUESTION), List.of(unknown), List.of(), List.of()));
    link.multicast.clear();
    link.run(0.5);

    assertThat(link.multicast).hasSize(1);
  }

  @Test
  void aListKeepsALiveSenderAndDropsOneThatHasCrashedOrSaidGoodbye() {
    link.keepFresh = true;
    Querier querier = link.startReceiver();
    link.startSender("live");
    Responder crashes = link.startSender("crashes");
    Responder stops = link.startSender("stops");
    link.run(1000);
    assertThat(names(querier)).containsExactlyInAnyOrder("live", "crashes", "stops");

    link.responders.removeAll(List.of(crashes, stops));
    link.send(stops.goodbye().orElseThrow());
    assertThat(names(querier)).containsExactlyInAnyOrder("live", "crashes");
    link.run(Announcement.TTL_SECONDS);
    assertThat(names(querier)).containsExactly("live");
  }

  @ParameterizedTest
  @CsvSource({"200", "600", "2000"})
  void aListHasItsStreamsBackSoonAfterALongOutage(int outageSeconds) {
    link.keepFresh = true;
    Querier querier = link.startReceiver();
    link.startSender("News");
    link.run(5000);
    link.loss = 1;
    link.run(outageSeconds);
    assertThat(names(querier)).isEmpty();

    link.loss = 0;
    link.run(31);

    assertThat(names(querier)).containsExactly("News");
  }

  @Test
  void aHundredListsStayQuiet() {
    link.keepFresh = true;
    link.startSender("News");
    for (int i = 0; i < 100; i++) {
      link.startReceiver();
      link.run(0.3);
    }
    link.run(120);
    link.multicast.clear();
    link.run(300);

    assertThat(link.multicast).hasSizeLessThan(60);
  }

  @Test
  void aRestartedSenderIsOneStreamWithItsNewPortWhichTheOldGoodbyeLeaves() {
    Querier querier = link.startReceiver();
    Responder old = link.startSender("stream");
    link.run(5);
    link.responders.clear();
    link.startSender("stream");
    link.run(1);
    link.send(old.goodbye().orElseThrow());

    assertThat(querier.streams().map(each -> each.announcement().senderPort()))
        .containsExactly(40_001);
  }

  @Test
  void aFloodOfNamesFillsNeitherMemoryNorAQuery() {
    Querier querier = link.startReceiver();
    for (int i = 0; i < 2 * Querier.MAX_STREAMS; i++) {
      link.send(announcing("stream " + i));
    }
    link.multicast.clear();
    link.run(2);

    assertThat(names(querier)).hasSize(Querier.MAX_STREAMS).contains("stream 0");
    assertThat(link.multicast.get(0).message().write().remaining()).isBetween(1300, 1452);
  }

  @Test
  void damagedDatagramsYieldOnlyGroupsAndBreakNoQueryOrAnswer() {
    Querier querier = link.startReceiver();
    Responder responder = link.startSender("stream");
    Random random = new Random(1);
    for (int i = 0; i < 5000; i++) {
      ByteBuffer datagram = announcing("stream").write();
      datagram.put(random.nextInt(datagram.limit()), (byte) random.nextInt());
      DnsMessage.read(datagram)
          .ifPresent(
              message -> {
                querier.handle(message, HOST, link.nowNanos);
                responder.handle(message, link.nowNanos);
              });
      link.run(0.01);
    }

    assertThat(querier.streams())
        .isNotEmpty()
        .allMatch(each -> each.announcement().group().getAddress().isMulticastAddress())
        .noneMatch(each -> each.name().toString().chars().anyMatch(Character::isISOControl));
  }

  private static DnsMessage announcing(String text) {
    StreamName name = new StreamName(text, "");
    return DnsMessage.response(
        new Announcement(name, name.defaultGroup(), null, false).records(1, HOST), List.of());
  }
}
