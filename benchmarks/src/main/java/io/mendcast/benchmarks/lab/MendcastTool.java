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
record MendcastTool(Path launcher, String name, List<String> sendOptions) implements Tool {
  /** The seventh byte after the UDP header. */
  private static final String MESSAGE_TYPE = "@th,112,8";

  @Override
  public List<String> sender(Path input) {
    List<String> command = command("send", "--input", input.toString(), "--scheme", name);
    command.addAll(sendOptions);
    return command;
  }

  @Override
  public List<String> receiver(Path output) {
    return command("receive", "--output", output.toString(), "--exit-on-end");
  }

  @Override
  public String sourceMatch() {
    return MESSAGE_TYPE + " { 1, 17 }";
  }

  /** A packet that is sent again travels as parity too. */
  @Override
  public String repairMatch() {
    return MESSAGE_TYPE + " { 2, 18 }";
  }

  private List<String> command(String... words) {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(words));
    command.addAll(List.of("--group", Lan.GROUP + ":5000", "--interface", Lan.INTERFACE));
    return command;
  }
}
