package io.mendcast.benchmarks.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;

/**
 * Makes the bridge lose all that a host sends or is sent, while the host keeps its carrier. It acts
 * within a millisecond or so, since the program that does it is already running.
 */
public final class PortSwitch {
  private final Process bridgeTool;
  private final String port;

  PortSwitch(Process bridgeTool, String port) {
    this.bridgeTool = bridgeTool;
    this.port = port;
  }

  public void setForwarding(boolean forwarding) throws IOException {
    String command = "link set dev %s state %d\n".formatted(port, forwarding ? 3 : 0);
    bridgeTool.getOutputStream().write(command.getBytes(UTF_8));
    bridgeTool.getOutputStream().flush();
  }
}
