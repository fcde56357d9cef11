package io.mendcast.transport;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class UpkeepTest {
  private static final double MBIT = 1e6 / 8;
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  private final NetworkInterface nic = NetworkInterface.getByInetAddress(LOOPBACK);
  private final Link up = Link.find(nic.getName(), LOOPBACK);
  private final LinkWatch watch = new LinkWatch(nic.getName(), LOOPBACK);
  private final List<Boolean> mends = new ArrayList<>();
  private final List<String> warnings = new ArrayList<>();

  UpkeepTest() throws IOException {
    watch.add((now, wasAway) -> mends.add(wasAway));
  }

  @Test
  void anOutageCountsOnceAndIsMendedOnce() {
    watch.check();
    watch.update(null);
    watch.update(null);
    watch.check();
    watch.check();

    assertThat(watch.faults()).isEqualTo(1);
    assertThat(mends).containsExactly(true);
  }

  @Test
  void aLostAddressAndANewIndexAreFaultsButAnAddedAddressIsNot() throws IOException {
    InetAddress other = InetAddress.getByName("192.0.2.1");
    List<InetAddress> more = new ArrayList<>(up.addresses());
    more.add(other);

    watch.update(new Link(up.index(), Set.copyOf(more), nic));
    assertThat(watch.faults()).isZero();
    watch.update(new Link(up.index(), Set.of(other), nic));
    watch.update(new Link(up.index() + 1, Set.of(other), nic));

    assertThat(watch.faults()).isEqualTo(2);
    assertThat(mends).containsExactly(false, true);
  }

  @Test
  void aMendThatFailsIsTriedAgain() {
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

  @Test
  void theBufferGrowsWithTheRateUpToABound() {
    List<Integer> asked = new ArrayList<>();
    ReceiveRoom room = new ReceiveRoom(bytes -> asked.add(bytes) ? bytes : 0, warnings::add);
    for (double rate : new double[] {10, 400, 400, 1e6, 1e6}) {
      room.fit(rate * MBIT);
    }

    assertThat(asked).containsExactly(4 << 20, 20_000_000, 64 << 20);
    assertThat(warnings).isEmpty();
  }

  @Test
  void aCapIsNamedOnceAndOnlyWhenItMatters() {
    ReceiveRoom room = new ReceiveRoom(bytes -> Math.min(bytes, 212_992), warnings::add);
    room.fit(4 * MBIT);
    assertThat(warnings).isEmpty();

    room.fit(20 * MBIT);
    room.fit(30 * MBIT);
    assertThat(warnings)
        .singleElement()
        .asString()
        .contains("212992 bytes", "20 Mbit/s")
        .containsPattern("sysctl -w (net.core.rmem_max|kern.ipc.maxsockbuf)=4194304");
  }
}
