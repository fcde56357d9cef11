package io.mendcast.sender.unicast;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Beacon;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Lack;
import io.mendcast.protocol.message.Message;
import io.mendcast.protocol.message.Reception;
import io.mendcast.protocol.message.TopUp.Offer;
import io.mendcast.protocol.message.TopUp.Request;
import io.mendcast.protocol.message.TopUp.Resend;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.Sender;
import io.mendcast.sender.settings.SenderSettings;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a sender answers to requests. The simulator's tests have whole rooms. */
class TopUpsTest {
  private static final long MS = 1_000_000;
  private static final InetSocketAddress GROUP = new InetSocketAddress("239.1.1.1", 5004);
  private static final InetSocketAddress ASKER = new InetSocketAddress("192.0.2.1", 4000);
  private static final long ID = 7;
  private static final int LOST = 20;

  private final Wire wire = Wire.plain();
  private final Sender sender = new Sender(settings(1.5), Wire.plain(), 1);
  private Beacon beacon;
  private long now;

  @BeforeEach
  void start() throws Rejection {
    stream(100);
  }

  @Test
  void anAddressGetsPacketsOnlyAfterItHasEchoedItsCookie() throws Rejection {
    long cookie = cookieFor(ASKER);

    assertThat(ask(request(ID, cookie), ASKER)).filteredOn(Resend.class::isInstance).hasSize(LOST);
    assertThat(sender.stats().unicastPackets()).isEqualTo(LOST);
  }

  @Test
  void aForgedSourceAddressGetsNothingBiggerThanWasSent() throws Rejection {
    long own = cookieFor(ASKER);
    for (InetSocketAddress victim :
        List.of(new InetSocketAddress("192.0.2.2", 4000), new InetSocketAddress("192.0.2.1", 53))) {
      for (long cookie : new long[] {0, own}) {
        Request forged = request(ID, cookie);
        List<Message> answers = ask(forged, victim);

        assertThat(answers).singleElement().isInstanceOf(Offer.class);
        assertThat(wire.encode(answers.get(0))).hasSizeLessThan(wire.encode(forged).length);
      }
    }
  }

  @Test
  void aCookieIsForOneReceiverAndExpires() throws Rejection {
    long cookie = cookieFor(ASKER);
    assertThat(ask(request(ID + 1, cookie), ASKER)).noneMatch(Resend.class::isInstance);

    now += Cookies.PERIOD_NANOS;
    stream(100);
    assertThat(ask(request(ID, cookie), ASKER)).anyMatch(Resend.class::isInstance);

    now += Cookies.PERIOD_NANOS;
    stream(100);
    assertThat(ask(request(ID, cookie), ASKER)).singleElement().isInstanceOf(Offer.class);
  }

  @Test
  void requestsThatPiledUpAreAnsweredOnce() throws Rejection {
    Request request = request(ID, cookieFor(ASKER));
    ask(request, ASKER);

    assertThat(ask(request, ASKER)).isEmpty();
  }

  @Test
  void whenAllPlacesAreTakenANewcomerIsPutOffUntilOneIsFree() throws Rejection {
    for (int port = 1; port <= Clients.MAX; port++) {
      InetSocketAddress other = new InetSocketAddress("192.0.2.9", port);
      ask(request(ID, cookieFor(other)), other);
    }
    long cookie = cookieFor(ASKER);
    assertThat(ask(request(ID, cookie), ASKER))
        .singleElement()
        .hasFieldOrPropertyWithValue("intervalMillis", 30_000);

    now += 11_000 * MS;
    stream(100);
    assertThat(ask(request(ID, cookie), ASKER)).anyMatch(Resend.class::isInstance);
  }

  @Test
  void aBudgetThatIsSetToNothingEndsTopUpsAtOnce() throws Rejection {
    long cookie = cookieFor(ASKER);
    assertThat(beacon.topUps()).isTrue();
    sender.reconfigure(settings(0));
    stream(1);

    assertThat(beacon.topUps()).isFalse();
    assertThat(ask(request(ID, cookie), ASKER)).isEmpty();
  }

  @Test
  void topUpsThatAreTurnedOnLeaveOutPayloadsThatAreGone() throws Rejection {
    sender.reconfigure(settings(0));
    Request old = request(ID, 0);
    for (int step = 0; step < 50; step++) {
      stream(10);
      sender.handleWake(now);
    }
    sender.reconfigure(settings(1.5));
    stream(100);

    Request late =
        new Request(
            old.session(), ID, 99, cookieFor(ASKER), 0, LOST, Reception.UNMEASURED, old.lack());

    assertThat(ask(late, ASKER)).noneMatch(Resend.class::isInstance);
  }

  private static SenderSettings settings(double unicastBudget) {
    return SenderSettings.builder(GROUP).unicastBudget(unicastBudget).build();
  }

  private void stream(int packets) throws Rejection {
    byte[] ts = ByteBuffer.allocate(188).putInt(0x47010010).array();
    for (int i = 0; i < 7 * packets; i++) {
      sender.handleInput(ts, 0, ts.length, now += MS / 2);
    }
    for (Datagram sent; (sent = sender.pollDatagram()) != null; ) {
      beacon = ((Downstream) wire.decode(sent.bytes())).beacon();
    }
  }

  private Request request(long receiver, long cookie) {
    BitSet lost = new BitSet();
    lost.set(0, LOST);
    Lack lack = new Lack(true, beacon.nextSequence() - LOST, lost, List.of());
    return new Request(beacon.session(), receiver, 99, cookie, 0, LOST, Reception.UNMEASURED, lack);
  }

  private long cookieFor(InetSocketAddress from) throws Rejection {
    return ((Offer) ask(request(ID, 0), from).get(0)).cookie();
  }

  private List<Message> ask(Request request, InetSocketAddress from) throws Rejection {
    sender.handleDatagram(wire.encode(request), from, now);
    List<Message> answers = new ArrayList<>();
    for (Datagram sent; (sent = sender.pollDatagram()) != null; ) {
      assertThat(sent.to()).isEqualTo(from);
      answers.add(wire.decode(sent.bytes()));
    }
    return answers;
  }
}
