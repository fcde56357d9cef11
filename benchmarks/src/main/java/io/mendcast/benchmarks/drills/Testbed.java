package io.mendcast.benchmarks.drills;

import com.google.common.collect.ObjectArrays;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Where one drill runs: a LAN with a sending host and a lossy receiving one, and a folder. */
final class Testbed {
  static final int PORT = 5000;
  static final String GROUP = Lan.GROUP + ":" + PORT;

  /** For a drill about datagrams to the group: they then carry all repair too. */
  static final String GROUP_ONLY = "--unicast-budget=0%";

  /** The nftables expressions for datagrams to any group. */
  static final String MULTICAST_IPV4 = "ip daddr 224.0.0.0/4";

  static final String MULTICAST_IPV6 = "ip6 daddr ff00::/8";

  /** Hosts are numbered from 1, in the order in which they are added. */
  static final String IPV4_PREFIX = "10.77.0.";

  static final String IPV6_PREFIX = "fd77::";

  /** Where a sender listens if others must know its port. */
  static final String REPORTS = IPV4_PREFIX + "1:" + (PORT + 1);

  private static final double LOSS = 0.05;

  final Lan lan;
  final Host senderHost;
  final Host receiverHost;
  final DrillInput input;

  private final Path folder;
  private Path launcher;
  private int hosts;
  private int processes;
  private String javaOptions = "";

  Testbed(Lan lan, Path launcher, Path clip, Path folder) throws IOException {
    this.lan = lan;
    this.launcher = launcher;
    this.folder = folder;
    input = new DrillInput(clip);
    senderHost = addHost("source");
    receiverHost = addLossyHost();
  }

  /** Plugs in a host with an address of each IP version, and counts the datagrams it sends. */
  Host addHost(String counter) throws IOException {
    Host host = lan.addHost(counter);
    host.ip("address add %s%d/64 dev %s nodad".formatted(IPV6_PREFIX, ++hosts, Lan.INTERFACE));
    return host;
  }

  Host addLossyHost() throws IOException {
    Host host = addHost("feedback");
    Lan.impair(host, LossModel.independent(LOSS).channel(hosts));
    return host;
  }

  DrillInput half(int which) throws IOException {
    return input.half(which, folder.resolve("half-" + which + ".ts"));
  }

  /** Returns a file of the drill's folder. */
  Path file(String name) {
    return folder.resolve(name);
  }

  /** Returns where a proxy that is started next can listen. */
  String nextProxyAddress() {
    return IPV4_PREFIX + (hosts + 1) + ":" + PORT;
  }

  /** Runs the commands that start from now on through this launcher. */
  void setLauncher(Path launcher) {
    this.launcher = launcher;
  }

  /** Gives the JVMs that start from now on these options. */
  void setJavaOptions(String options) {
    javaOptions = options;
  }

  /** Runs {@code keygen} on a file of the drill's folder, and returns the option that uses it. */
  String keygen(String name, String... options) throws IOException, InterruptedException {
    String file = folder.resolve(name).toString();
    start(senderHost, "keygen", mendcast(List.of("keygen", file), options)).awaitSuccess();
    return "--key-file=" + file;
  }

  /** Starts a sender, and waits until it sends. The latency leaves room for a busy machine. */
  LabProcess send(Host host, DrillInput stream, String group, String... options)
      throws IOException, InterruptedException {
    return startSender(host, stream, group, onLan(options)).awaitReady();
  }

  /** Starts a receiver, and waits until it has joined. */
  LabProcess receive(Host host, String group, String... options)
      throws IOException, InterruptedException {
    return startReceiver(host, group, onLan(options)).awaitReady();
  }

  /** Starts a proxy on a host of its own, and waits until it listens. */
  LabProcess proxy(String... options) throws IOException, InterruptedException {
    return startProxy(options).awaitReady();
  }

  /** Like {@link #send}, but names no interface and does not wait. */
  LabProcess startSender(Host host, DrillInput stream, String group, String... options)
      throws IOException {
    List<String> words =
        List.of("send", "--input", stream.path(), "--latency", "2s", "--group", group);
    return start(host, "sender", mendcast(words, options));
  }

  /** Like {@link #receive}, but names no interface and does not wait. */
  LabProcess startReceiver(Host host, String group, String... options) throws IOException {
    List<String> words =
        List.of("receive", "--exit-on-end", "--output", "" + nextFile(".ts"), "--group", group);
    return start(host, "receiver", mendcast(words, options));
  }

  /** Like {@link #proxy}, but does not wait. */
  LabProcess startProxy(String... options) throws IOException {
    return start(addHost("summaries"), "proxy", mendcast(List.of("proxy"), options));
  }

  /** Starts a command with these words alone, and with one variable, written as NAME=VALUE. */
  LabProcess startAsTyped(Host host, String variable, List<String> words) throws IOException {
    return startAsTyped(host, List.of(variable), words);
  }

  /** The same with any number of variables. */
  LabProcess startAsTyped(Host host, List<String> variables, List<String> words)
      throws IOException {
    List<String> command = new ArrayList<>(List.of("env"));
    command.addAll(variables);
    command.addAll(mendcast(words));
    return start(host, words.get(0), command);
  }

  LabProcess start(Host host, String role, List<String> command) throws IOException {
    Path log = nextFile("-" + role + ".log");
    LabProcess process = new LabProcess(role, host.start(command, log), log, nextFile(".ts"));
    processes++;
    return process;
  }

  private static String[] onLan(String... options) {
    return ObjectArrays.concat(options, "--interface=" + Lan.INTERFACE);
  }

  private List<String> mendcast(List<String> words, String... options) {
    List<String> command = new ArrayList<>();
    if (!javaOptions.isEmpty()) {
      command.addAll(List.of("env", "JAVA_OPTS=" + javaOptions));
    }
    command.add(launcher.toString());
    command.addAll(words);
    command.addAll(List.of(options));
    return command;
  }

  private Path nextFile(String ending) {
    return folder.resolve(processes + ending);
  }
}
