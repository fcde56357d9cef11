package io.mendcast.benchmarks.paths;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Hosts that are joined by single cables, since the lab's LAN gives each only one interface. */
final class Site implements AutoCloseable {
  private static final int LOSS_PERCENT = 5;

  private final Path launcher;
  private final Path folder;
  private final List<Host> hosts = new ArrayList<>();

  Site(Path launcher, Path folder) {
    this.launcher = launcher;
    this.folder = folder;
  }

  Host addHost() throws IOException {
    Host host = Host.create();
    hosts.add(host);
    host.ip("link set lo up");
    return host;
  }

  /** Adds a host that loses some of the UDP which reaches it, on each interface by itself. */
  Host addLossyHost() throws IOException, InterruptedException {
    Host host = addHost();
    run(
        host,
        "nft",
        """
        table inet lab {
          set dead { type ifname; }
          chain input {
            type filter hook input priority 0;
            iifname @dead drop
            iifname != lo meta l4proto udp numgen random mod 100 < %d drop
          }
        }
        """
            .formatted(LOSS_PERCENT));
    return host;
  }

  /** Joins two hosts by a cable, whose ends have one name. */
  static void connect(Host one, Host other, String name) throws IOException {
    one.ip("link add name %s up type veth peer name %1$s netns %d".formatted(name, other.id()));
    other.ip("link set " + name + " up");
  }

  /** The same, with the addresses 10.N.0.1 and 10.N.0.2. */
  static void connect(Host one, Host other, String name, int network) throws IOException {
    connect(one, other, name);
    one.ip("address add 10.%d.0.1/24 dev %s".formatted(network, name));
    other.ip("address add 10.%d.0.2/24 dev %s".formatted(network, name));
  }

  /** Makes a lossy host drop all that comes in on an interface, or ends that. */
  void setDeaf(Host host, String name, boolean deaf) throws IOException, InterruptedException {
    run(host, "nft", "%s element inet lab dead { %s }".formatted(deaf ? "add" : "delete", name));
  }

  void run(Host host, String... command) throws IOException, InterruptedException {
    host.start(command[0], List.of(command), folder).awaitSuccess();
  }

  /** Makes a key file, and returns the option that uses it. */
  String keygen(Host host) throws IOException, InterruptedException {
    Path file = folder.resolve("group.key");
    mendcast(host, "keygen", "keygen", file.toString()).awaitSuccess();
    return "--key-file=" + file;
  }

  /** Starts a receiver that writes to its {@link LabProcess#output}. */
  LabProcess receive(Host host, String name, String... options) throws IOException {
    List<String> words = new ArrayList<>(List.of("receive", "--exit-on-end"));
    words.add("--output=" + folder.resolve(name + ".ts"));
    words.addAll(List.of(options));
    return mendcast(host, name, words.toArray(String[]::new));
  }

  LabProcess mendcast(Host host, String name, String... words) throws IOException {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(words));
    return host.start(name, command, folder);
  }

  @Override
  public void close() {
    hosts.forEach(Host::close);
  }
}
