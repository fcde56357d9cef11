package io.mendcast.transport.socket;

import java.io.IOException;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Follows one interface, logs each change once, and has its sockets attached to it again. */
final class LinkWatch {
  private static final Logger LOG = LoggerFactory.getLogger(LinkWatch.class);

  /** Attaches a socket to the interface as it is now. */
  interface Reattach {
    /** {@code wasAway} is false if only addresses have changed, which leaves memberships intact. */
    void apply(NetworkInterface nic, boolean wasAway) throws IOException;
  }

  private final String name;
  private final InetAddress kind;
  private final List<Reattach> reattachments = new CopyOnWriteArrayList<>();
  private final RareWarning reattachFailed = new RareWarning(LOG);

  /** What the sockets were last attached to, or null while the interface is down. */
  private @Nullable LinkState link;

  private volatile long faults;

  /** {@code kind} is any address of the IP version in use. */
  LinkWatch(String name, InetAddress kind) {
    this.name = name;
    this.kind = kind;
    link = LinkState.find(name, kind);
  }

  void add(Reattach reattach) {
    reattachments.add(reattach);
  }

  /** Returns how often the interface has gone down or changed address. Any thread may ask. */
  long faults() {
    return faults;
  }

  void check() {
    update(LinkState.find(name, kind));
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
