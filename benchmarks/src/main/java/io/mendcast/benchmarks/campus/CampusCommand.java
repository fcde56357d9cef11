package io.mendcast.benchmarks.campus;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.hash.HashCode;
import com.google.common.hash.Hashing;
import io.mendcast.protocol.wire.Wire;
import io.mendcast.receiver.Receiver;
import io.mendcast.receiver.ReceiverSettings;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.Clip;
import io.mendcast.transport.driver.ReceiverDriver;
import io.mendcast.transport.socket.Addresses;
import io.mendcast.transport.socket.NetworkThread;
import io.mendcast.transport.socket.SystemClock;
import io.mendcast.transport.socket.UdpSocket;
import io.mendcast.vector.VectorKernel;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * A sender, two upper and four lower proxies as processes, and the receivers in this JVM, each on
 * sockets of its own. A lower proxy is killed a third of the way in, and an upper one at two
 * thirds.
 */
@Command(
    name = "campus",
    mixinStandardHelpOptions = true,
    showDefaultValues = true,
    description = "Play a clip to many receivers behind proxies, and kill two of those.")
@SuppressWarnings("NullAway.Init") // picocli fills in the options.
public final class CampusCommand implements Callable<Integer> {
  private static final int LOWER_PROXIES = 4;
  private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

  @Option(names = "--input", required = true, description = "A transport stream.")
  private Path input;

  @Option(names = "--receivers")
  private int receivers = 500;

  @Option(names = "--loss-percent")
  private double lossPercent = 5;

  @Option(names = "--latency")
  private String latency = "1s";

  @Option(names = "--repair-budget")
  private String budget = "25%";

  private final List<Process> processes = new ArrayList<>();
  private Path folder;

  /** Exits with 0 if no receiver had a gap. */
  public static void main(String[] args) {
    VectorKernel.install();
    System.exit(new CommandLine(new CampusCommand()).execute(args));
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    Clip clip = Clip.of(Files.readAllBytes(input));
    ReceiverWarmUp.run(clip, LossModel.independent(lossPercent / 100));
    folder = Files.createTempDirectory("campus");
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> processes.forEach(Process::destroyForcibly)));
    InetSocketAddress group = new InetSocketAddress("239.77.5.1", freeAddress().getPort());
    InetSocketAddress sender = freeAddress();
    List<InetSocketAddress> upper = List.of(freeAddress(), freeAddress());
    List<InetSocketAddress> lower = new ArrayList<>();
    Process upperToKill = proxy("upper-0", upper.get(0), List.of(sender));
    proxy("upper-1", upper.get(1), List.of(sender));
    for (int i = 0; i < LOWER_PROXIES; i++) {
      lower.add(freeAddress());
      proxy("lower-" + i, lower.get(i), List.of(upper.get(i % 2), upper.get(1 - i % 2)));
    }
    Process lowerToKill = processes.get(upper.size());

    List<CheckedOutput> outputs = Stream.generate(CheckedOutput::new).limit(receivers).toList();
    try (NetworkThread one = NetworkThread.start();
        NetworkThread other = NetworkThread.start()) {
      List<ReceiverDriver> drivers = new ArrayList<>();
      for (int i = 0; i < receivers; i++) {
        List<InetSocketAddress> feedback =
            List.of(lower.get(i % LOWER_PROXIES), lower.get((i + 1) % LOWER_PROXIES));
        drivers.add(receiver(i % 2 == 0 ? one : other, group, feedback, i, outputs.get(i)));
      }
      Process sending =
          start(
              "sender",
              "send",
              "--input=" + input,
              "--group=" + Addresses.format(group),
              "--interface=" + LOOPBACK.getHostAddress(),
              "--listen=" + Addresses.format(sender),
              "--latency=" + latency,
              "--repair-budget=" + budget);
      for (Process toKill : List.of(lowerToKill, upperToKill)) {
        TimeUnit.NANOSECONDS.sleep(clip.durationNanos() / 3);
        toKill.destroyForcibly();
      }
      sending.waitFor(clip.durationNanos() + TimeUnit.MINUTES.toNanos(1), TimeUnit.NANOSECONDS);
      long deadlineNanos = System.nanoTime() + TimeUnit.SECONDS.toNanos(35);
      for (ReceiverDriver driver : drivers) {
        driver.await(Duration.ofNanos(Math.max(0, deadlineNanos - System.nanoTime())));
        driver.close();
      }
    }
    for (Process process : processes) {
      process.destroy();
      process.waitFor(10, TimeUnit.SECONDS);
    }
    boolean whole = print(clip, outputs);
    printLevels((double) clip.durationNanos() / 1e9);
    return whole ? 0 : 1;
  }

  private ReceiverDriver receiver(
      NetworkThread network,
      InetSocketAddress group,
      List<InetSocketAddress> feedback,
      int seed,
      CheckedOutput output)
      throws IOException {
    Wire wire = CheckedOutput.lossy(LossModel.independent(lossPercent / 100).channel(seed));
    UdpSocket stream = network.join(group, NetworkInterface.getByInetAddress(LOOPBACK));
    Receiver receiver =
        new Receiver(new ReceiverSettings(feedback), wire, seed, SystemClock.nowNanos());
    return ReceiverDriver.start(
        receiver, stream, network.bind(new InetSocketAddress(LOOPBACK, 0)), output, true);
  }

  private Process proxy(String name, InetSocketAddress listen, List<InetSocketAddress> upstream)
      throws IOException, InterruptedException {
    return start(
        name,
        "proxy",
        "--listen=" + Addresses.format(listen),
        "--upstream=" + upstream.stream().map(Addresses::format).collect(Collectors.joining(",")));
  }

  /** Starts a command, and waits until it is ready. */
  private Process start(String name, String... arguments) throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("mendcast.root", "."), "mendcast").toString()));
    command.addAll(List.of(arguments));
    command.add("--stats-json=" + folder.resolve(name + ".json"));
    Path log = folder.resolve(name + ".log");
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    processes.add(process);
    for (int tries = 0; !Files.readString(log).contains("ready: "); tries++) {
      if (!process.isAlive() || tries > 6000) {
        throw new IOException(name + " did not start; see " + log);
      }
      Thread.sleep(20);
    }
    return process;
  }

  private boolean print(Clip clip, List<CheckedOutput> outputs) throws IOException {
    HashCode stream = Hashing.crc32c().hashBytes(clip.bytes());
    double third = (double) clip.durationNanos() / 3e9;
    System.out.printf(
        Locale.ROOT,
        "killed lower-0 at %.1f s, and upper-0 (above lower-0 and -2) at %.1f s%n",
        third,
        2 * third);
    long wholeInAll = 0;
    for (int proxy = 0; proxy < LOWER_PROXIES; proxy++) {
      int index = proxy;
      List<CheckedOutput> own =
          IntStream.range(0, receivers)
              .filter(i -> i % LOWER_PROXIES == index)
              .mapToObj(outputs::get)
              .toList();
      long whole = own.stream().filter(output -> output.equalsStream(stream)).count();
      List<Integer> gaps =
          own.stream()
              .flatMap(output -> output.gapSeconds().stream())
              .map(Double::intValue)
              .distinct()
              .sorted()
              .toList();
      System.out.printf(
          "behind lower-%d: %d of %d byte-identical; seconds with a gap: %s%n",
          proxy, whole, own.size(), gaps);
      wholeInAll += whole;
    }
    return wholeInAll == receivers;
  }

  private void printLevels(double seconds) throws IOException {
    for (String name : List.of("lower-2", "upper-1")) {
      JsonNode proxy = stats(name);
      double heard = proxy.get("reports").asDouble() + proxy.get("summaries_received").asDouble();
      System.out.printf(
          Locale.ROOT,
          "%s took %.0f answers a second, and sent %.1f summaries%n",
          name,
          heard / seconds,
          proxy.get("summaries_sent").asDouble() / seconds);
    }
    JsonNode sender = stats("sender");
    System.out.printf(
        Locale.ROOT,
        "the sender took %.1f datagrams a second, and counted %s receivers at the end; logs are in %s%n",
        sender.get("feedback_packets").asDouble() / seconds,
        sender.get("receivers"),
        folder);
  }

  private JsonNode stats(String name) throws IOException {
    return new ObjectMapper().readTree(folder.resolve(name + ".json").toFile());
  }

  private static InetSocketAddress freeAddress() throws IOException {
    try (DatagramSocket socket = new DatagramSocket(0, LOOPBACK)) {
      return new InetSocketAddress(LOOPBACK, socket.getLocalPort());
    }
  }
}
