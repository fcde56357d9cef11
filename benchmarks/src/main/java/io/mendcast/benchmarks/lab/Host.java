package io.mendcast.benchmarks.lab;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * A network namespace and the processes in it. It has no name that could clash or be left behind:
 * it lasts as long as its processes, and the kernel kills those when the lab ends in any way.
 */
public final class Host implements AutoCloseable {
  /** A row of /proc/net/udp begins with its number, and the local address and port in hex. */
  private static final Pattern LOCAL_PORT = Pattern.compile("(?m)^ *\\d+: \\w+:(\\w{4}) ");

  private final Process holder;
  private final List<Process> processes = new ArrayList<>();

  private Host(Process holder) {
    this.holder = holder;
  }

  public static Host create() throws IOException {
    // cat holds the namespace until its input, a pipe from this process, closes.
    Process holder =
        new ProcessBuilder("unshare", "--net", "sh", "-c", "echo ready; exec cat")
            .redirectErrorStream(true)
            .start();
    // Before that line, the process is still in the machine's own namespace.
    String answer = holder.inputReader(UTF_8).readLine();
    if (!"ready".equals(answer)) {
      holder.destroyForcibly();
      throw new IOException("cannot make a network namespace (" + answer + "); run as root");
    }
    return new Host(holder);
  }

  /** Returns the process id by which {@code ip} knows this namespace. */
  public long id() throws IOException {
    if (!holder.isAlive()) {
      throw new IOException("something outside the lab ended one of its hosts; run it again");
    }
    return holder.pid();
  }

  /** Starts a process, which lives no longer than this host or the calling thread. */
  public Process start(List<String> command, Path log) throws IOException {
    Process process = inside(command).redirectOutput(log.toFile()).start();
    processes.add(process);
    return process;
  }

  /** The same, with NAME.log in a folder as its log, and NAME.ts as the place for its output. */
  public LabProcess start(String name, List<String> command, Path folder) throws IOException {
    Path log = folder.resolve(name + ".log");
    return new LabProcess(name, start(command, log), log, folder.resolve(name + ".ts"));
  }

  /**
   * Returns the words before a command that run it here, for as long as the calling thread lives.
   */
  public List<String> entering() throws IOException {
    return List.of("nsenter", "--net", "--target", "" + id(), "setpriv", "--pdeathsig", "KILL");
  }

  /** Runs {@code ip} commands, one a line. */
  public String ip(String script) throws IOException {
    return run(script, "ip", "-batch", "-");
  }

  /** Runs {@code nft} commands. */
  String nft(String script) throws IOException {
    return run(script, "nft", "--file", "-");
  }

  /** Runs {@code tc} commands, one a line. */
  void tc(String script) throws IOException {
    run(script, "tc", "-batch", "-");
  }

  /** Returns the ports that the host's UDP sockets are bound to. */
  public Set<Integer> udpPorts() throws IOException {
    Path tables = Path.of("/proc/" + id() + "/net");
    Set<Integer> ports = new TreeSet<>();
    for (Path table : List.of(tables.resolve("udp"), tables.resolve("udp6"))) {
      if (Files.exists(table)) {
        LOCAL_PORT
            .matcher(Files.readString(table))
            .results()
            .forEach(row -> ports.add(Integer.parseInt(row.group(1), 16)));
      }
    }
    return ports;
  }

  /** Runs a command on some input, and returns its output. */
  String run(String input, String... command) throws IOException {
    Process process = inside(List.of(command)).start();
    try (OutputStream in = process.getOutputStream()) {
      in.write((input.isEmpty() ? "" : input + "\n").getBytes(UTF_8));
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(command[0] + " failed: " + output.lines().findFirst().orElse(""));
    }
    return output;
  }

  private ProcessBuilder inside(List<String> command) throws IOException {
    List<String> line = new ArrayList<>(entering());
    line.addAll(command);
    return new ProcessBuilder(line).redirectErrorStream(true);
  }

  @Override
  public void close() {
    for (Process process : processes) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().onExit().join();
    }
    holder.destroyForcibly().onExit().join();
  }
}
