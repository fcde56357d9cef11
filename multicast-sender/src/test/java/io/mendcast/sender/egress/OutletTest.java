package io.mendcast.sender.egress;

import static io.mendcast.sender.Samples.GROUP;
import static io.mendcast.sender.Samples.MILLI;
import static io.mendcast.sender.Samples.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.protocol.engine.Datagram;
import io.mendcast.protocol.message.Downstream;
import io.mendcast.protocol.message.Fallback;
import io.mendcast.protocol.message.Fallback.Grant;
import io.mendcast.protocol.wire.Rejection;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.sender.Parts;
import io.mendcast.sender.Samples;
import io.mendcast.sender.budget.LinkCosts;
import java.net.InetSocketAddress;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutletTest {
  private static final InetSocketAddress ONE = Samples.viewer(1);
  private static final InetSocketAddress TWO = Samples.viewer(2);

  private final Parts parts = new Parts(Samples.settings().linkRate(1e6));
  private final Outlet outlet = parts.outlet;

  @Test
  void eachSubscriberGetsACopyWhichPaysForTheLink() throws Rejection {
    long aloneNanos = parts.link.groupNanos(sendPacket(0));
    parts.takeSent();
    outlet.route(true, List.of(ONE, TWO));
    parts.link.setCosts(new LinkCosts(1e6, false, Double.POSITIVE_INFINITY, true, 2));

    sendPacket(SECOND);

    assertThat(parts.takeSent()).map(Parts.Out::to).containsExactlyInAnyOrder(ONE, TWO, GROUP);
    assertThat(parts.link.backlogNanos(SECOND)).isEqualTo(3 * aloneNanos);
  }

  @Test
  void duringAPauseTheGroupHearsOnlyOfThatAndSeldom() throws Rejection {
    outlet.route(false, List.of(ONE));
    for (int i = 0; i < 10; i++) {
      sendPacket(SECOND + i * MILLI);
    }

    assertThat(parts.takeSent())
        .hasSize(12)
        .filteredOn(out -> out.to().equals(GROUP))
        .map(Parts.Out::message)
        .hasExactlyElementsOfTypes(Fallback.Pause.class, Downstream.Heartbeat.class);
  }

  @Test
  void answersWaitForTheLinkAndAFloodOfThemTakesLittleOfIt() throws Rejection {
    for (int token = 0; token < 3000; token++) {
      outlet.sendAnswer(new Grant(token, 0, 1, false), ONE, SECOND);
    }
    int atOnce = parts.takeSent().size();
    assertThat(atOnce).isBetween(1, 10);
    assertThat(parts.link.backlogNanos(SECOND)).isBetween(10 * MILLI, 100 * MILLI);

    outlet.sendWaiting(2 * SECOND);
    assertThat(parts.takeSent()).hasSize(atOnce);
  }

  private int sendPacket(long nowNanos) {
    Downstream source = new Downstream.Source(parts.transmitter.beacon(nowNanos), new byte[1316]);
    byte[] datagram = Wire.plain().encode(source);
    outlet.sendToAll(source, datagram, Datagram.NO_LANE, nowNanos);
    return datagram.length;
  }
}
