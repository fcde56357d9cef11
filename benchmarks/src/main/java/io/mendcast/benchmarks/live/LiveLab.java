package io.mendcast.benchmarks.live;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.benchmarks.lab.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A LAN whose first host sends, a scratch folder, and Mendcast's roles as a user starts them. */
final class LiveLab implements AutoCloseable {
  static final Path CHECKOUT = Path.of(System.getProperty("mendcast.root", "."));

  /** Eight seconds of 640x360 at 30 frames a second. */
  static final Path DEMO_CLIP = CHECKOUT.resolve("cli/src/main/resources/io/mendcast/cli/demo.ts");

  private static final List<String> GROUP =
      List.of("--group", Lan.GROUP + ":5000", "--interface", Lan.INTERFACE);
  private static final String REPORTS = "10.77.0.1:5001";

  private final Path launcher = Shell.builtLauncher(CHECKOUT);
  private final Path folder = Files.createTempDirectory("mendcast-live");
  private final Lan lan = Lan.create();
  private final Host senderHost = lan.addHost("sent");
  private int hosts = 1;
  private int processes;

  LiveLab() throws IOException {}

  Lan lan() {
    return lan;
  }

  Host senderHost() {
    return senderHost;
  }

  Host addHost() throws IOException {
    hosts++;
    return lan.addHost("feedback");
  }

  /** Returns a file of the scratch folder. */
  Path file(String name) {
    return folder.resolve(name);
  }

  /** Starts a sender that encodes, and waits until it does. */
  LabProcess send(String input, List<String> options) throws IOException, InterruptedException {
    List<String> command = role(launcher, "send", "--input", input, "--encode", "h264");
    command.addAll(List.of("--listen", REPORTS));
    command.addAll(options);
    LabProcess sender = start(senderHost, "sender", command);
    sender.awaitSaid(" encoding ", 1);
    return sender;
  }

  /** Starts a proxy on a host of its own, and returns the option that makes a receiver use it. */
  String proxy() throws IOException, InterruptedException {
    Host host = addHost();
    String listen = "10.77.0." + hosts + ":5001";
    List<String> command =
        List.of("" + launcher, "proxy", "--listen", listen, "--upstream", REPORTS);
    start(host, "proxy", command).awaitSaid("ready: ", 1);
    return "--feedback=" + listen;
  }

  /** Starts a receiver whose output is kept and timed, and waits until it has joined. */
  Viewer watch(Host host, String... options) throws IOException, InterruptedException {
    return watchWith(launcher, host, options);
  }

  /** The same with another build of Mendcast. */
  Viewer watchWith(Path build, Host host, String... options)
      throws IOException, InterruptedException {
    Path pipe = file(processes + ".pipe");
    Shell.run(List.of("mkfifo", pipe.toString()), "install coreutils");
    List<String> command = role(build, "receive", "--exit-on-end", "--output", pipe.toString());
    command.addAll(List.of(options));
    return Viewer.of(() -> start(host, "receiver", command), pipe);
  }

  /** Starts a receiver that has no output but those among the options. */
  LabProcess receive(Host host, String... options) throws IOException, InterruptedException {
    List<String> command = role(launcher, "receive");
    command.addAll(List.of(options));
    LabProcess receiver = start(host, "receiver", command);
    receiver.awaitSaid("ready: ", 1);
    return receiver;
  }

  LabProcess start(Host host, String name, List<String> command) throws IOException {
    Path log = file(processes + "-" + name + ".log");
    return new LabProcess(name, host.start(command, log), log, file(processes++ + ".ts"));
  }

  /** Ends a process as Ctrl-C does, and waits for it. */
  static void stop(LabProcess process) throws IOException, InterruptedException {
    process.signal("TERM");
    process.awaitSuccess();
  }

  @Override
  public void close() throws IOException {
    lan.close();
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }

  private static List<String> role(Path build, String... words) {
    List<String> command = new ArrayList<>(List.of(build.toString()));
    command.addAll(List.of(words));
    command.addAll(GROUP);
    return command;
  }
}
