package io.mendcast.discovery;

import static io.mendcast.discovery.VirtualLink.names;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.text.Listing;
import io.mendcast.transport.dns.DnsMessage;
import io.mendcast.transport.dns.DnsMessage.Question;
import io.mendcast.transport.dns.DnsRecord;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ResponderTest {
  private final VirtualLink link = new VirtualLink(1);

  @Test
  void itProbesThreeTimesAnnouncesEightTimesAndFallsSilent() {
    link.startSender("Lecture");
    link.run(1000);

    List<Double> announced = link.times(true);
    assertThat(link.times(false)).hasSize(3);
    assertThat(announced).hasSize(8);
    assertThat(announced.get(0) - link.times(false).get(0)).isBetween(0.749, 0.76);
    assertThat(announced.get(1)).isLessThan(2);
    assertThat(announced.get(7)).isBetween(127.0, 135.0);
  }

  @Test
  void aRecordGoesOutAtMostOnceASecondHoweverOftenItIsAskedFor() {
    link.startSender("Lecture");
    for (int i = 0; i < 400; i++) {
      link.send(query(Announcement.TYPE, DnsRecord.PTR));
      link.run(0.05);
    }

    List<Double> times = link.times(true);
    assertThat(times).hasSizeBetween(17, 20);
    for (int i = 1; i < times.size(); i++) {
      assertThat(times.get(i) - times.get(i - 1)).isGreaterThanOrEqualTo(1);
    }
  }

  @Test
  void oneWhoWaitsForAnotherNameIsAnsweredOnlyAtFirst() {
    startAndSettle("Unrelated");
    link.startReceiver();
    link.run(59);

    assertThat(link.times(false)).hasSize(6);
    assertThat(link.times(true)).hasSize(1);
  }

  @Test
  void aNewListingReplacesTheOldAtOnceWithoutProbing() {
    Responder sender = link.startSender("News");
    Querier receiver = link.startReceiver();
    link.run(100);
    int queries = link.times(false).size();
    Announcement latest =
        receiver
            .streams()
            .findFirst()
            .orElseThrow()
            .announcement()
            .withListing(new Listing(7, "", "", "", ""));

    sender.say(latest, 0);
    link.run(1.1);

    assertThat(receiver.streams().map(FoundStream::announcement)).containsExactly(latest);
    assertThat(link.times(false)).hasSize(queries);
  }

  @Test
  void questionsForOtherServicesAndInstancesDrawNothing() {
    startAndSettle("Lecture");
    link.send(query("_ipp._tcp.local.", DnsRecord.PTR));
    link.send(query("Other." + Announcement.TYPE, DnsRecord.ANY));
    link.run(5);

    assertThat(link.times(true)).isEmpty();
  }

  @Test
  void aNewViewerNeedNotWaitForTheSecondOfQuiet() {
    link.startSender("Lecture");
    link.run(1);

    assertThat(names(link.startReceiver())).containsExactly("Lecture");
  }

  @Test
  void aOneShotReplyIsPlainDnsAndTheirNumberIsLimited() {
    Responder responder = startAndSettle("Lecture");
    List<Question> asked = List.of(new Question("LECTURE." + Announcement.TYPE, DnsRecord.TXT));
    DnsMessage query = new DnsMessage(77, false, asked, List.of(), List.of(), List.of());

    List<DnsMessage> replies =
        IntStream.range(0, 500)
            .boxed()
            .flatMap(any -> responder.handleOneShot(query, link.nowNanos).stream())
            .toList();

    assertThat(replies).hasSize(100);
    assertThat(replies.get(0).id()).isEqualTo(77);
    assertThat(replies.get(0).questions()).isEqualTo(asked);
    assertThat(replies.get(0).answers()).map(DnsRecord::type).containsExactly(DnsRecord.TXT);
    assertThat(replies.get(0).claims()).allMatch(each -> each.ttlSeconds() == 10 && !each.unique());
  }

  @Test
  void oneSenderAnswersForAllThatThereIsSuchAService() {
    link.startSender("a");
    link.startSender("b");
    startAndSettle("c");
    link.send(query("_services._dns-sd._udp.local.", DnsRecord.PTR));
    link.run(5);

    assertThat(link.times(true)).hasSize(1);
    assertThat(link.multicast.get(1).message().answers())
        .map(DnsRecord::target)
        .containsExactly(Announcement.TYPE);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.3, 0.9, 200})
  void twoSendersOfOneNameEndWithTwoInstancesAndHearOfEachOther(double secondsApart) {
    Responder first = link.startSender("Lecture");
    link.run(secondsApart);
    link.multicast.clear();
    Responder second = link.startSender("Lecture");
    link.run(5);

    assertThat(List.of(first, second))
        .map(each -> each.goodbye().orElseThrow().answers().get(0).target())
        .containsExactlyInAnyOrder(
            "Lecture." + Announcement.TYPE, "Lecture (2)." + Announcement.TYPE);
    assertThat(portsHeardBy(first)).containsOnly(40_001);
    assertThat(portsHeardBy(second)).containsOnly(40_000);
  }

  @Test
  void twoThatMeetAfterBothHaveClaimedTheNameSettleItToo() {
    link.loss = 1;
    link.startSender("Lecture");
    startAndSettle("Lecture");
    link.loss = 0;
    link.startReceiver();
    link.run(10);

    assertThat(link.responders)
        .map(each -> each.goodbye().orElseThrow().answers().get(0).target())
        .doesNotHaveDuplicates();
  }

  private List<Integer> portsHeardBy(Responder responder) {
    return link.multicast.stream()
        .flatMap(each -> responder.othersIn(each.message()).stream())
        .map(Announcement::senderPort)
        .toList();
  }

  private Responder startAndSettle(String name) {
    Responder responder = link.startSender(name);
    link.run(200);
    link.multicast.clear();
    return responder;
  }

  private static DnsMessage query(String name, int type) {
    return new DnsMessage(
        0, false, List.of(new Question(name, type)), List.of(), List.of(), List.of());
  }
}
