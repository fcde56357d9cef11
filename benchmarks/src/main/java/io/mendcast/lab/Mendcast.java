package io.mendcast.lab;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Mendcast through its launcher, as a user runs it.
 *
 * @param name the scheme
 * @param sendOptions further options for the sender
 */
record Mendcast(Path launcher, String name, List<String> sendOptions) implements Tool {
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
  public String repairMatch() {
    // Message type 2, parity, in the seventh byte after the UDP header. A resent packet is parity
    // too.
    return "@th,112,8 2";
  }

  private List<String> command(String... words) {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(words));
    command.addAll(List.of("--group", Lan.GROUP + ":5000", "--interface", Lan.INTERFACE));
    return command;
  }
}
