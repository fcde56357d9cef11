package io.mendcast.transport.socket;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class LinkWatchTest {

  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final NetworkInterface nic = NetworkInterface.getByInetAddress(LOOPBACK);
  private final LinkState up = LinkState.find(nic.getName(), nic.getName(), LOOPBACK);
  private final LinkWatch watch = new LinkWatch(Link.on(nic), LOOPBACK);
  private final List<Boolean> reattachments = new ArrayList<>();

  LinkWatchTest() throws IOException {
    watch.add((now, wasAway) -> reattachments.add(wasAway));
  }

  @Test
  void anOutageCountsOnceAndSocketsAreReattachedOnce() {
    watch.check();
    watch.update(null);
    watch.update(null);
    assertThat(watch.problem()).contains(nic.getName() + " is down, or has no address");
    watch.check();
    watch.check();

    assertThat(watch.problem()).isEmpty();
    assertThat(watch.faults()).isEqualTo(1);
    assertThat(reattachments).containsExactly(true);
  }

  @Test
  void aLostAddressAndANewIndexAreFaultsButAnAddedAddressIsNot() throws IOException {
    InetAddress other = InetAddress.getByName("192.0.2.1");
    List<InetAddress> more = new ArrayList<>(up.addresses());
    more.add(other);

    watch.update(new LinkState(up.index(), Set.copyOf(more), nic));
    assertThat(watch.faults()).isZero();
    watch.update(new LinkState(up.index(), Set.of(other), nic));
    watch.update(new LinkState(up.index() + 1, Set.of(other), nic));

    assertThat(watch.faults()).isEqualTo(2);
    assertThat(reattachments).containsExactly(false, true);
  }

  @Test
  void aFallbackMovesOnceWhenThereIsABetterInterfaceAndThatIsNoFault() {
    List<NetworkInterface> better = new ArrayList<>();
    LinkWatch fallback =
        new LinkWatch(new Link(nic, null, () -> better.stream().findFirst()), LOOPBACK);
    fallback.add((now, wasAway) -> reattachments.add(wasAway));

    fallback.check();
    assertThat(reattachments).isEmpty();
    better.add(nic);
    fallback.check();
    fallback.check();

    assertThat(reattachments).containsExactly(true);
    assertThat(fallback.faults()).isZero();
  }

  @Test
  void aReattachmentThatFailsIsTriedAgain() {
    AtomicInteger tries = new AtomicInteger();
    watch.add(
        (now, wasAway) -> {
          if (tries.incrementAndGet() < 3) {
            throw new IOException("not yet");
          }
        });
    watch.update(null);
    for (int i = 0; i < 5; i++) {
      watch.check();
    }

    assertThat(tries).hasValue(3);
    assertThat(watch.faults()).isEqualTo(1);
  }
}
