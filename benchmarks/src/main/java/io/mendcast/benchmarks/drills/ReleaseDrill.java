package io.mendcast.benchmarks.drills;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Runs each earlier release against the checkout. The two builds alternate along the path of a
 * report: from the receiver to the sender, directly or through two proxies. Each build starts each
 * path once, so every kind of neighbour meets the other build's, in both directions.
 *
 * <p>A run has a single lossy receiver, so no other receiver's reports can draw its repair.
 */
final class ReleaseDrill {
  private record Build(String name, Path launcher) {}

  /** A running role, and the file that its {@code --stats-json} names. */
  private record Role(String name, LabProcess process, Path totals) {
    double total(String field) throws IOException {
      JsonNode value = new ObjectMapper().readTree(totals.toFile()).path(field);
      process.require(value.isNumber(), "of " + name + " wrote no number for " + field);
      return value.asDouble();
    }

    void requireSome(String... fields) throws IOException {
      for (String field : fields) {
        process.require(total(field) > 0, "of " + name + " counted no " + field);
      }
    }

    void requireExactly(String field, int expected) throws IOException {
      double counted = total(field);
      process.require(
          counted == expected,
          "of %s counted %.0f %s, not %d".formatted(name, counted, field, expected));
    }
  }

  private final Testbed testbed;
  private final Map<Release, Build> releases;
  private final Build checkout;

  /** What every role is given: the key, if there is one. */
  private final List<String> sharedOptions = new ArrayList<>();

  private int roles;

  private ReleaseDrill(Testbed testbed, Map<Release, Build> releases, Build checkout) {
    this.testbed = testbed;
    this.releases = releases;
    this.checkout = checkout;
  }

  /** Builds the releases from the checkout's history, unless an earlier run has. */
  static ReleaseDrill of(Path checkout, Testbed testbed) throws IOException {
    Map<Release, Build> releases = new LinkedHashMap<>();
    for (Release release : Release.ALL) {
      releases.put(release, new Build(release.version(), release.builtLauncher(checkout)));
    }
    return new ReleaseDrill(
        testbed, releases, new Build("the checkout", Shell.builtLauncher(checkout)));
  }

  String plain() throws IOException, InterruptedException {
    return runAll(false);
  }

  String sealed() throws IOException, InterruptedException {
    return runAll(true);
  }

  /**
   * Sends compact streams: both ways with the releases that read them, and to the one that does
   * not.
   */
  String compact() throws IOException, InterruptedException {
    for (Map.Entry<Release, Build> each : releases.entrySet()) {
      sharedOptions.clear();
      if (each.getKey().equals(Release.FIRST)) {
        runCompactUnread(each.getValue());
      } else {
        run(each.getValue(), checkout, false, "--compact");
        run(checkout, each.getValue(), false, "--compact");
      }
    }
    return "byte-identical at every receiver but that of 0.1.0, which put out nothing, and the sender said why";
  }

  /**
   * Sends a compact stream to a receiver of the checkout and one of a release that cannot read it:
   * plain with direct reports, then sealed and through that release's proxy.
   */
  private void runCompactUnread(Build release) throws IOException, InterruptedException {
    Host oldHost = testbed.addLossyHost();
    runCompact(release, oldHost, Testbed.REPORTS, "the receiver at");
    sharedOptions.add(testbed.keygen("group.key"));
    String listen = testbed.nextProxyAddress();
    Role proxy =
        start(release, testbed::proxy, "--listen=" + listen, "--upstream=" + Testbed.REPORTS);
    runCompact(release, oldHost, listen, "a receiver behind the proxy at");
    proxy.process.signal("TERM");
    proxy.process.awaitSuccess();
  }

  private void runCompact(Build release, Host oldHost, String feedback, String who)
      throws IOException, InterruptedException {
    Role old =
        start(
            release,
            options -> testbed.receive(oldHost, Testbed.GROUP, options),
            "--feedback=" + feedback);
    Role receiver =
        start(
            checkout,
            options -> testbed.receive(testbed.receiverHost, Testbed.GROUP, options),
            "--feedback=" + feedback);
    Role sender =
        start(
            checkout,
            options -> testbed.send(testbed.senderHost, testbed.input, Testbed.GROUP, options),
            "--listen=" + Testbed.REPORTS,
            "--compact",
            "--repair-budget=50%");
    testbed.input.requireCopiedBy(receiver.process);
    sender.process.awaitSuccess();
    old.process.awaitSuccess();

    old.process.require(old.process.outputBytes() == 0, "of " + old.name + " put something out");
    old.requireSome("packets_left_out");
    receiver.requireSome("packets_recovered");
    receiver.requireExactly("second_senders", 0);
    sender.process.requireSaid(who, 1);
    sender.process.requireSaid("cannot read --compact", 1);
    sender.requireSome("input_bytes_saved");
    sender.requireExactly("old_receivers", 1);
    sender.requireExactly("receivers", 1);
    sender.requireExactly("mean_residual_loss", 0);
    for (Role role : List.of(old, receiver, sender)) {
      role.requireExactly("datagrams_rejected", 0);
    }
  }

  private String runAll(boolean sealed) throws IOException, InterruptedException {
    List<String> repaired = new ArrayList<>();
    for (Build release : releases.values()) {
      sharedOptions.clear();
      if (sealed) {
        testbed.setLauncher(release.launcher);
        sharedOptions.add(testbed.keygen(release.name + ".key"));
      }
      long recovered = 0;
      for (boolean proxied : List.of(false, true)) {
        recovered += run(release, checkout, proxied) + run(checkout, release, proxied);
      }
      repaired.add(recovered + " with " + release.name);
    }
    return "byte-identical to and from each release, directly and through both builds' proxies;"
        + " packets repaired: "
        + String.join(", ", repaired);
  }

  /** Sends the input once, and returns how many packets the receiver repaired. */
  private long run(Build sending, Build receiving, boolean proxied, String... senderOptions)
      throws IOException, InterruptedException {
    List<Role> proxies = new ArrayList<>();
    String feedback = Testbed.REPORTS;
    for (Build build : proxied ? List.of(receiving, sending) : List.<Build>of()) {
      String listen = testbed.nextProxyAddress();
      proxies.add(start(build, testbed::proxy, "--listen=" + listen, "--upstream=" + feedback));
      feedback = listen;
    }
    Role receiver =
        start(
            receiving,
            options -> testbed.receive(testbed.receiverHost, Testbed.GROUP, options),
            "--feedback=" + feedback);
    List<String> own = new ArrayList<>(List.of(senderOptions));
    // With no loss assumed, the sender repairs only if it understands the feedback.
    own.addAll(List.of("--listen=" + Testbed.REPORTS, "--assume-loss=0%", "--repair-budget=50%"));
    Role sender =
        start(
            sending,
            options -> testbed.send(testbed.senderHost, testbed.input, Testbed.GROUP, options),
            own.toArray(String[]::new));

    testbed.input.requireCopiedBy(receiver.process);
    sender.process.awaitSuccess();
    for (Role proxy : proxies) {
      proxy.process.signal("TERM");
      proxy.process.awaitSuccess();
    }
    requireFeedbackAndRepair(sender, proxies, receiver);
    return (long) receiver.total("packets_recovered");
  }

  /** The first proxy is the one next to the sender. */
  private static void requireFeedbackAndRepair(Role sender, List<Role> proxies, Role receiver)
      throws IOException {
    receiver.requireSome("reports_sent", "parity_received", "packets_recovered");
    receiver.requireExactly("datagrams_rejected", 0);
    sender.requireSome("feedback_packets", "mean_loss", "repair_packets");
    sender.requireExactly("datagrams_rejected", 0);
    sender.requireExactly("receivers", 1);
    sender.requireExactly("proxies", proxies.isEmpty() ? 0 : 1);
    for (int i = 0; i < proxies.size(); i++) {
      proxies.get(i).requireSome(i == 0 ? "summaries_received" : "reports", "summaries_sent");
      proxies.get(i).requireExactly("datagrams_rejected", 0);
    }
  }

  private interface Starter {
    LabProcess start(String... options) throws IOException, InterruptedException;
  }

  private Role start(Build build, Starter starter, String... own)
      throws IOException, InterruptedException {
    Path totals = testbed.file("totals-" + roles++ + ".json");
    List<String> options = new ArrayList<>(sharedOptions);
    options.addAll(List.of(own));
    options.add("--stats-json=" + totals);
    testbed.setLauncher(build.launcher);
    return new Role(build.name, starter.start(options.toArray(String[]::new)), totals);
  }
}
