package io.mendcast.dist.compatibility;

import java.net.DatagramSocket;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.Map;

/** The exit codes of commands that end at once. {@link ServiceFacts} has those after a signal. */
final class ExitCodeFacts {
  private ExitCodeFacts() {}

  static void observe(Program program, Facts facts) throws Exception {
    Files.writeString(program.folder.resolve("wrong.toml"), "repair-budget = \"5\"\n");
    Files.writeString(program.folder.resolve("text.ts"), "This is not a stream.\n".repeat(100));
    String link = Loopback.flags(Loopback.newGroup());
    String send = "send " + link + " --input ";
    try (DatagramSocket taken = new DatagramSocket(0, Loopback.ADDRESS)) {
      String inUse = Loopback.HOST + ":" + taken.getLocalPort();
      Map<String, String> cases = new LinkedHashMap<>();
      cases.put("--version", "--version");
      cases.put("the end of the input", send + "clip.ts --latency 100ms");
      cases.put("no command", "");
      cases.put("an unknown flag", send + "clip.ts --no-such-flag");
      cases.put("a missing setting", "send " + link);
      cases.put("a value out of range", send + "clip.ts --latency 1h");
      cases.put("a missing file", send + "missing.ts");
      cases.put("a file that is not a stream", send + "text.ts");
      cases.put("a file that is not a key file", send + "clip.ts --key-file text.ts");
      cases.put("an unknown interface", send.replace(Loopback.HOST, "no-such-nic") + "clip.ts");
      cases.put("a mistake in the config file", "config --config wrong.toml");
      cases.put("an output file that has content", "receive " + link + " --output text.ts");
      cases.put("a port in use", send + "clip.ts --listen " + inUse);
      Map<String, Run> runs = new LinkedHashMap<>();
      for (Map.Entry<String, String> each : cases.entrySet()) {
        runs.put(each.getKey(), program.start(each.getValue()));
      }
      for (Map.Entry<String, Run> each : runs.entrySet()) {
        facts.put("exit code for " + each.getKey(), each.getValue().exitCode());
      }
    }
  }
}
