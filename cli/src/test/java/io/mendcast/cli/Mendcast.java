package io.mendcast.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedReader;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Starts real processes on a group of the loopback interface, and ends them after the test. */
final class Mendcast implements AfterEachCallback {
  /** Each JVM of the tests starts somewhere else. */
  private static final AtomicInteger NEXT_PORT = new AtomicInteger(new Random().nextInt(20_000));

  private final List<Process> started = new ArrayList<>();
  private final String group = "239.255.77.2:" + freePort();

  /**
   * Returns a port that is free for TCP and UDP. It lies below those that the system hands out, so
   * that no other test's connection takes it before it is used.
   */
  static int freePort() {
    InetAddress loopback = InetAddress.getLoopbackAddress();
    IOException last = null;
    for (int tries = 0; tries < 100; tries++) {
      // An RTP player takes the next port too.
      int port = 10_000 + NEXT_PORT.incrementAndGet() * 2 % 20_000;
      try {
        new DatagramSocket(port, loopback).close();
        new ServerSocket(port, 1, loopback).close();
        return port;
      } catch (IOException taken) {
        last = taken;
      }
    }
    throw new AssertionError(last);
  }

  /** Returns {@code send} or {@code receive}, with its options, on the test's group. */
  ProcessBuilder command(String... args) {
    ProcessBuilder builder = bare(args);
    builder.command().addAll(List.of("--group", group, "--interface", "127.0.0.1"));
    return builder;
  }

  /** Returns a command with these arguments alone, which must keep it on the loopback interface. */
  static ProcessBuilder bare(String... args) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    // As the manifest of the jar does.
    command.add("--enable-native-access=ALL-UNNAMED");
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    command.addAll(List.of(args));
    return new ProcessBuilder(command);
  }

  Process start(ProcessBuilder command) throws IOException {
    return pipe(command).get(0);
  }

  List<Process> pipe(ProcessBuilder... commands) throws IOException {
    List<Process> processes = ProcessBuilder.startPipeline(List.of(commands));
    started.addAll(processes);
    return processes;
  }

  Process ready(String... args) throws IOException {
    Process process = start(command(args));
    awaitLine(process, "ready: ");
    return process;
  }

  /**
   * Starts a sender and waits until its encoder has begun, with a line that has these words.
   * Another thread logs "ready:", which may come before that line or after it.
   */
  Process encoding(String words, String... options) throws IOException {
    ProcessBuilder send = command("send");
    send.command().addAll(List.of(options));
    Process process = start(send);
    awaitLine(process, words);
    return process;
  }

  /** Reads the log up to the first line with the given words, and returns that line. */
  static String awaitLine(Process process, String words) throws IOException {
    BufferedReader log = process.errorReader();
    List<String> seen = new ArrayList<>();
    for (String line = log.readLine(); line != null; line = log.readLine()) {
      if (line.contains(words)) {
        return line;
      }
      seen.add(line);
    }
    throw new AssertionError("no \"" + words + "\" in " + seen);
  }

  static void assertSucceeds(Process process) throws InterruptedException {
    assertThat(process.waitFor())
        .as(() -> process.errorReader().lines().toList().toString())
        .isZero();
  }

  @Override
  public void afterEach(ExtensionContext context) {
    for (Process process : started) {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly();
    }
  }
}
