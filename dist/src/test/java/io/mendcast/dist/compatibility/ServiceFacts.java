package io.mendcast.dist.compatibility;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;

/**
 * What running roles show: routes, status JSON, metrics, totals and exit codes. A sender with too
 * small a budget reaches a lossy receiver, which reports through a proxy, so every figure is known.
 */
final class ServiceFacts {
  private static final String CHANNEL = "/status.json .channels[].";

  /** What each role learns last. Its status is read until all of these have been seen. */
  private static final Map<String, List<String>> LAST_KNOWN =
      Map.of(
          "send",
          List.of(
              CHANNEL + "verdict.needed_budget",
              CHANNEL + "recent.frames_intact",
              CHANNEL + "recent.repair_overhead",
              CHANNEL + "worst_receivers[].address",
              CHANNEL + "worst_proxies[].address",
              CHANNEL + "windows[].losses[]",
              "/metrics mendcast_frames_intact_ratio",
              "/metrics mendcast_needed_budget_ratio"),
          "receive",
          List.of(
              CHANNEL + "recent.loss_after_repair", "/metrics mendcast_loss_after_repair_ratio"),
          "proxy",
          List.of(CHANNEL + "recent.receivers", "/metrics mendcast_receivers"));

  private record Service(Run run, StatusClient status) {}

  private ServiceFacts() {}

  static void observe(Program program, Facts facts) throws Exception {
    InetSocketAddress sent = Loopback.newGroup();
    InetSocketAddress heard = Loopback.newGroup();
    String sender = Loopback.newAddress();
    String proxy = Loopback.newAddress();
    String player = Loopback.newAddress();
    // Small datagrams are many, so the receiver soon knows its loss.
    String send = "--input clip.ts --loop --mtu 576 --latency 2s --repair-budget 1% --listen ";
    String outputs = " --output copy.ts --output http://" + player + "/live --exit-on-end=false";
    try (LossyRelay relay = new LossyRelay(sent, heard)) {
      List<Service> services =
          List.of(
              start(
                  program,
                  facts,
                  "receive",
                  Loopback.flags(heard) + outputs + " --feedback " + proxy),
              start(program, facts, "proxy", "--listen " + proxy + " --upstream " + sender),
              start(program, facts, "send", send + sender + " " + Loopback.flags(sent)));
      observeAFailedChannel(program, facts);
      for (Service service : services) {
        readStatus(service, facts);
      }
      new StatusClient("receive --output", player, facts).readRoute("/live");
      for (Service service : services) {
        String role = service.status.role();
        facts.put(role + " exit code after SIGTERM", service.run.terminate());
        facts.putJsonTypes(role + " --stats-json", program.json(role + ".json"));
      }
    }
  }

  private static Service start(Program program, Facts facts, String role, String flags)
      throws IOException {
    String address = Loopback.newAddress();
    String command = "%s %s --status %s --stats-json %1$s.json".formatted(role, flags, address);
    return new Service(program.start(command), new StatusClient(role, address, facts));
  }

  /** A wait that runs out is no failure here: the comparison names what never came. */
  private static void readStatus(Service service, Facts facts) throws Exception {
    StatusClient status = service.status;
    service.run.awaitReady();
    for (String path : List.of("/", "/status.json", "/metrics", "/no-such-page")) {
      status.readRoute(path);
    }
    service.run.await(() -> status.readRoute("/health") != HttpURLConnection.HTTP_UNAVAILABLE);
    facts.put(status.role() + " /health says", status.body("/health").strip());
    service.run.await(
        () -> {
          status.readFigures();
          return LAST_KNOWN.get(status.role()).stream().allMatch(status::hasSeen);
        });
    // A figure may have come between the two requests of the last reading.
    status.readFigures();
    for (String field : List.of("role", "state")) {
      facts.put(status.role() + " says its " + field, status.json().at("/channels/0/" + field));
    }
  }

  /** One of a proxy's two channels finds its port taken. */
  private static void observeAFailedChannel(Program program, Facts facts) throws Exception {
    try (DatagramSocket taken = new DatagramSocket(0, Loopback.ADDRESS)) {
      String inUse = Loopback.HOST + ":" + taken.getLocalPort();
      Files.writeString(
          program.folder.resolve("two.toml"),
          """
          upstream = "%s"
          [[channel]]
          listen = "%s"
          [[channel]]
          listen = "%s"
          """
              .formatted(Loopback.newAddress(), inUse, Loopback.newAddress()));
      String label = "with a failed channel,";
      StatusClient status = new StatusClient(label, Loopback.newAddress(), facts);
      Run run = program.start("proxy --config two.toml --status " + status.address()).awaitReady();
      run.await(() -> !status.json().findValuesAsText("state").contains("starting"));
      facts.put(label + " the states", status.json().findValuesAsText("state"));
      facts.put(label + " the names", status.json().findValuesAsText("name"));
      facts.put(label + " its verdict", status.json().at("/channels/0/verdict/level"));
      status.readRoute("/health");
      facts.put(label + " exit code after SIGTERM", run.terminate());
    }
  }
}
