package io.mendcast.benchmarks.live;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import io.mendcast.benchmarks.lab.Viewer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A LAN whose first host sends, a scratch folder, and Mendcast's roles as a user starts them. */
final class LiveLab implements AutoCloseable {
  static final Path CHECKOUT = Path.of(System.getProperty("mendcast.root", "."));
  static final Path DEMO_CLIP = CHECKOUT.resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");

  private static final List<String> GROUP =
      List.of("--group", Lan.GROUP + ":5000", "--interface", Lan.INTERFACE);
  private static final String REPORTS = "10.77.0.1:5001";

  /** A proxy has the second host. */
  private static final String PROXY = "10.77.0.2:5001";

  private final Path launcher = Shell.builtLauncher(CHECKOUT);
  private final Path folder = Files.createTempDirectory("mendcast-live");
  private final Lan lan = Lan.create();
  private final Host senderHost = lan.addHost("sent");
  private final Options options;
  private final List<String> feedback = new ArrayList<>();
  private int processes;

  /** What a measurement sends, and how its receivers report. */
  static final class Options {
    @Option(
        names = "--input",
        paramLabel = "FILE",
        description = "The footage, which is looped. Default: the demo's clip.")
    private Path input = DEMO_CLIP;

    @Option(names = "--bitrate", paramLabel = "RATE", description = "Default: 1Mbit/s.")
    private String bitrate = "1Mbit/s";

    @Option(names = "--proxy", description = "Let the receivers report through a proxy.")
    private boolean proxied;

    @Parameters(paramLabel = "OPTION", description = "More for the sender, after a --.")
    private List<String> more = new ArrayList<>();
  }

  LiveLab(Options options) throws IOException, InterruptedException {
    this.options = options;
    if (options.proxied) {
      List<String> command =
          List.of("" + launcher, "proxy", "--listen", PROXY, "--upstream", REPORTS);
      lan.addHost("feedback").start("proxy", command, folder).awaitReady();
      feedback.add("--feedback=" + PROXY);
    }
  }

  Lan lan() {
    return lan;
  }

  Host addHost() throws IOException {
    return lan.addHost("feedback");
  }

  /** Returns a file of the scratch folder. */
  Path file(String name) {
    return folder.resolve(name);
  }

  /** Starts a sender that encodes, and waits until it does. */
  LabProcess send(String... own) throws IOException, InterruptedException {
    List<String> command = role("send", "--input", options.input.toString(), "--loop");
    command.addAll(List.of("--encode", "h264", "--bitrate", options.bitrate, "--listen", REPORTS));
    command.addAll(List.of(own));
    command.addAll(options.more);
    LabProcess sender = senderHost.start("sender", command, folder);
    sender.awaitSaid(" encoding ", 1);
    return sender;
  }

  /** Starts a receiver whose output is kept and timed, and waits until it has joined. */
  Viewer watch(Host host) throws IOException, InterruptedException {
    String name = "receiver-" + ++processes;
    Path pipe = Viewer.makePipe(folder, name);
    List<String> command = role("receive", "--exit-on-end", "--output", pipe.toString());
    command.addAll(feedback);
    return new Viewer(host.start(name, command, folder), pipe).awaitJoined();
  }

  @Override
  public void close() throws IOException {
    lan.close();
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }

  private List<String> role(String... words) {
    List<String> command = new ArrayList<>(List.of(launcher.toString()));
    command.addAll(List.of(words));
    command.addAll(GROUP);
    return command;
  }
}
