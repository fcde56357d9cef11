package io.mendcast.benchmarks.lab;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/**
 * Mendcast through its launcher, as a user runs it. The sender gets only the settings that were
 * given, since to state a default turns its own choice off.
 */
final class MendcastTool {
  /** The seventh byte after the UDP header. */
  private static final String MESSAGE_TYPE = "@th,112,8";

  /** The nftables expression that picks the stream out of the sender's datagrams. */
  static final String SOURCE_MATCH = MESSAGE_TYPE + " { 1, 17 }";

  /** The same for repair. A packet that is sent again to the group travels as parity too. */
  static final String REPAIR_MATCH = MESSAGE_TYPE + " { 2, 18 }";

  /** Where a sender that encodes serves its status, inside its own host. */
  static final String STATUS = "127.0.0.1:8080";

  static final String DEFAULT_SCHEME = "auto";
  private static final int MDNS_PORT = 5353;

  @Option(names = "--name", description = "For both ends, in place of a group and an interface.")
  private @Nullable String name;

  @Option(names = "--encode", paramLabel = "CODEC", description = "For the sender.")
  private @Nullable String codec;

  @Option(names = "--repair-budget", paramLabel = "SHARE", description = "For the sender.")
  private @Nullable String budget;

  @Option(names = "--latency", paramLabel = "TIME", description = "For the sender.")
  private @Nullable String latency;

  @Option(names = "--drop-frames", description = "For the sender.")
  private boolean dropFrames;

  @Parameters(paramLabel = "OPTION", description = "More for the sender, after a --.")
  private List<String> more = new ArrayList<>();

  @Option(
      names = "--launcher",
      paramLabel = "FILE",
      description = "The mendcast script of another checkout or release, to run in place of ours.")
  private Path launcher;

  @Option(
      names = "--receiver-launcher",
      split = ",",
      paramLabel = "FILE",
      description = "The same for single receivers: the first, the second, and so on.")
  private List<Path> receiverLaunchers = new ArrayList<>();

  MendcastTool(Path checkout) {
    launcher = checkout.resolve("mendcast");
  }

  /** Lets each launcher build its jar, which it cannot do on the lab's hosts. */
  void prepare() throws IOException {
    Shell.build(launcher);
    for (Path other : receiverLaunchers) {
      Shell.build(other);
    }
  }

  boolean encodes() {
    return codec != null;
  }

  /** Tells whether a receiver has joined the group, or looks for the name. */
  boolean isListening(Host host) throws IOException {
    return name == null ? Lan.hasJoined(host) : host.udpPorts().contains(MDNS_PORT);
  }

  List<String> sender(Path input, String scheme) {
    List<String> command = command(launcher, "send", "--input", input.toString());
    addIfGiven(command, "--scheme", scheme.equals(DEFAULT_SCHEME) ? null : scheme);
    addIfGiven(command, "--repair-budget", budget);
    addIfGiven(command, "--latency", latency);
    addIfGiven(command, "--encode", codec);
    addIfGiven(command, "--status", encodes() ? STATUS : null);
    if (dropFrames) {
      command.add("--drop-frames");
    }
    command.addAll(more);
    return command;
  }

  /** Returns the command of the receiver with this index, from 0. */
  List<String> receiver(int index, Path output) {
    Path own = index < receiverLaunchers.size() ? receiverLaunchers.get(index) : launcher;
    return command(own, "receive", "--output", output.toString(), "--exit-on-end");
  }

  private List<String> command(Path program, String... words) {
    List<String> command = new ArrayList<>(List.of(program.toString()));
    command.addAll(List.of(words));
    command.addAll(
        name == null
            ? List.of("--group", Lan.GROUP + ":5000", "--interface", Lan.INTERFACE)
            : List.of("--name", name));
    return command;
  }

  private static void addIfGiven(List<String> command, String option, @Nullable String value) {
    if (value != null) {
      command.addAll(List.of(option, value));
    }
  }
}
