package io.mendcast.benchmarks.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Mendcast through its launcher, as a user runs it.
 *
 * @param name the scheme
 * @param sendOptions further options for the sender
 */
record MendcastTool(Path launcher, String name, List<String> sendOptions) {
  /** The seventh byte after the UDP header. */
  private static final String MESSAGE_TYPE = "@th,112,8";

  /** The nftables expression that picks the stream out of the sender's datagrams. */
  static final String SOURCE_MATCH = MESSAGE_TYPE + " { 1, 17 }";

  /** The same for repair. A packet that is sent again travels as parity too. */
  static final String REPAIR_MATCH = MESSAGE_TYPE + " { 2, 18 }";

  List<String> sender(Path input) {
    List<String> command = command("send", "--input", input.toString(), "--scheme", name);
    command.addAll(sendOptions);
    return command;
  }

  List<String> receiver(Path output) {
    return command("receive", "--output", output.toString(), "--exit-on-end");
  }

  private List<String> command(String... words) {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(words));
    command.addAll(List.of("--group", Lan.GROUP + ":5000", "--interface", Lan.INTERFACE));
    return command;
  }
}
