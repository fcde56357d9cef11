package io.mendcast.transport.socket;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Follows one interface, logs each change once, and has its sockets attached to it again. From an
 * interface that is only a fallback, it moves them to the first better one.
 */
final class LinkWatch {
  private static final Logger LOG = LoggerFactory.getLogger(LinkWatch.class);

  /** Attaches a socket to the interface as it is now. */
  interface Reattach {
    /** {@code wasAway} is false if only addresses have changed, which leaves memberships intact. */
    void apply(NetworkInterface nic, boolean wasAway) throws IOException;
  }

  private final InetAddress kind;
  private final List<Reattach> reattachments = new CopyOnWriteArrayList<>();
  private final RareWarning reattachFailed = new RareWarning(LOG);

  /** What the sockets were last attached to, or null while the interface is down. */
  private volatile @Nullable LinkState link;

  private String systemName;

  /** As the user knows it. */
  private volatile String name;

  private @Nullable Supplier<Optional<NetworkInterface>> replacement;
  private volatile long faults;

  /** An MTU below this is worth a warning, or 0 if none is. */
  private volatile int expectedMtu;

  /** {@code kind} is any address of the IP version in use. */
  LinkWatch(Link first, InetAddress kind) {
    systemName = first.nic().getName();
    name = Adapter.nameOf(first.nic());
    replacement = first.replacement();
    this.kind = kind;
    link = LinkState.find(systemName, name, kind);
  }

  void add(Reattach reattach) {
    reattachments.add(reattach);
  }

  /** Returns how often the interface has gone down or changed address. Any thread may ask. */
  long faults() {
    return faults;
  }

  /** Says that the interface is down, while it is. Any thread may ask. */
  Optional<String> problem() {
    return link == null ? Optional.of(name + " is down, or has no address") : Optional.empty();
  }

  void expectMtu(int bytes) {
    expectedMtu = bytes;
  }

  void warnOfState() {
    if (replacement != null) {
      LOG.warn(
          "only {} is up, which {}; moving to a real interface when one comes up"
              + " (--interface {} stays here)",
          name,
          link == null || Adapter.of(link.nic()).isLoopback()
              ? "reaches no other host"
              : "is a VPN or a virtual network, and may not reach the viewers",
          name);
    } else if (link == null) {
      LOG.warn("{} is down, or has no address; waiting for it", name);
    }
  }

  void check() {
    LinkState better =
        replacement == null
            ? null
            : replacement
                .get()
                .map(nic -> LinkState.find(nic.getName(), Adapter.nameOf(nic), kind))
                .orElse(null);
    if (better != null) {
      moveTo(better);
    } else {
      update(LinkState.find(systemName, name, kind));
    }
    checkMtu();
  }

  private void moveTo(LinkState better) {
    if (reattach(better.nic(), true)) {
      LOG.info(
          "moved from {} to {}, which has come up as {}",
          name,
          Adapter.nameOf(better.nic()),
          better.describeAddresses());
      systemName = better.nic().getName();
      name = Adapter.nameOf(better.nic());
      link = better;
      replacement = null;
    }
  }

  private void checkMtu() {
    if (link == null || expectedMtu == 0) {
      return;
    }
    int mtu = Mtu.of(link.nic(), kind);
    if (mtu < expectedMtu) {
      expectedMtu = mtu;
      LOG.warn(
          "{} now has an MTU of {}, so datagrams may be fragmented; restart, or give --mtu {}",
          name,
          mtu,
          mtu);
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only one thread writes it.
  void update(@Nullable LinkState now) {
    LinkState before = link;
    if (now == null) {
      if (before != null) {
        link = null;
        faults++;
        LOG.warn("{} is down, or has no address (link fault {}); waiting for it", name, faults);
      }
      return;
    }
    boolean wasAway = before == null || before.index() != now.index();
    // An address that is added takes nothing away, and IPv6 hosts add some every day.
    boolean lostAddress = before != null && !now.addresses().containsAll(before.addresses());
    if ((wasAway || lostAddress) && !reattach(now.nic(), wasAway)) {
      return;
    }
    link = now;
    if (before == null) {
      LOG.info("{} is up again, as {}", name, now.describeAddresses());
    } else if (wasAway || lostAddress) {
      faults++;
      LOG.warn(
          "{} has changed, and is now {} (link fault {})", name, now.describeAddresses(), faults);
    }
  }

  private boolean reattach(NetworkInterface nic, boolean wasAway) {
    try {
      for (Reattach reattach : reattachments) {
        reattach.apply(nic, wasAway);
      }
      return true;
    } catch (IOException notYet) {
      reattachFailed.log("{}; trying again", String.valueOf(notYet.getMessage()));
      return false;
    }
  }
}
