package io.mendcast.dist.bundle;

import static org.assertj.core.api.Assertions.assertThat;

import io.mendcast.testkit.Needs;
import io.mendcast.testkit.TestClip;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Two network namespaces on one cable. Each loses a random 5% of the UDP that it is sent. */
final class LossyLink implements AutoCloseable {
  private static final Pattern DROPPED = Pattern.compile("packets (\\d+)");

  /** An emulator on a busy host reports late, so there is time to spare for repair. */
  private static final String LATENCY = "8s";

  final Host left;
  final Host right;
  private final Path folder;
  private final List<Job> jobs = new ArrayList<>();

  /** A namespace, which lasts until the link or this JVM ends. */
  final class Host {
    private final long id;

    private Host() throws IOException, InterruptedException {
      Job holder =
          Job.start(folder, "unshare", "--net", "sh", "-c", "echo 'ready: ' >&2; exec cat");
      jobs.add(holder);
      id = holder.awaitReady().process().pid();
    }

    Job start(Object... words) throws IOException {
      Job job = Job.start(folder, "nsenter", "--net", "--target", id, List.of(words));
      jobs.add(job);
      return job;
    }

    String run(Object... words) throws IOException, InterruptedException {
      return start(words).succeed();
    }

    /** The default route has a gateway, since Java under Wine lists no interfaces otherwise. */
    private void configure(String address) throws IOException, InterruptedException {
      String script =
          """
          ip link set lo up
          ip address add "$0"/24 dev eth0
          ip link set eth0 gso_max_segs 1 up
          ip route add default via 10.77.0.254
          nft 'add table inet link
            add chain inet link input { type filter hook input priority 0; }
            add rule inet link input iifname eth0 meta l4proto udp numgen random mod 20 0 counter drop'
          """;
      run("sh", "-ec", script, address);
    }

    private long dropped() throws IOException, InterruptedException {
      Matcher counter = DROPPED.matcher(run("nft", "list", "ruleset"));
      assertThat(counter.find()).isTrue();
      return Long.parseLong(counter.group(1));
    }
  }

  /** The words that start Mendcast, and the host that it runs on. */
  record Mendcast(Host host, List<?> launcher) {
    Job start(Object... arguments) throws IOException {
      return host.start(launcher, List.of(arguments));
    }
  }

  /** Processes run in the folder. */
  LossyLink(Path folder) throws IOException, InterruptedException {
    Needs.networkNamespaces();
    this.folder = folder;
    left = new Host();
    right = new Host();
    left.run("sh", "-c", "ip link add eth0 type veth peer name eth0 netns " + right.id);
    left.configure("10.77.0.1");
    right.configure("10.77.0.2");
  }

  /**
   * Sends a clip from standard input to standard output. Both ends get the {@code shared} flags.
   */
  void assertDelivers(Mendcast from, Mendcast to, String... shared)
      throws IOException, InterruptedException {
    long droppedBefore = to.host.dropped();
    Job sender = from.start("send", List.of(shared), "--input", "-", "--latency", LATENCY);
    Job receiver = to.start("receive", List.of(shared), "--output", "-", "--exit-on-end");
    sender.awaitReady();
    receiver.awaitReady();
    try (var in = sender.process().getOutputStream()) {
      in.write(TestClip.bytes());
    }
    sender.succeed();
    receiver.succeed();

    assertThat(Files.readAllBytes(receiver.out()))
        .withFailMessage("the output differs%n%s%n%s", sender.errors(), receiver.errors())
        .isEqualTo(TestClip.bytes());
    // The clip takes over 1,000 datagrams.
    assertThat(to.host.dropped() - droppedBefore).as("lost datagrams").isGreaterThan(20);
    assertThat((sender.errors() + receiver.errors()).lines())
        .as("lines of the log or of Wine, and no warning of the JVM's")
        .allMatch(line -> line.matches("\\d\\d:.*|wine: .*"));
  }

  @Override
  public void close() {
    jobs.forEach(Job::kill);
  }
}
