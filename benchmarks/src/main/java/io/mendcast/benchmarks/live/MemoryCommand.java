package io.mendcast.benchmarks.live;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Sends to a receiver whose losses outrun repair, so that recoveries and concealment go on too. */
@Command(name = "memory", description = "The memory of a sender and a receiver, minute by minute.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class MemoryCommand implements Callable<Integer> {
  private static final LossModel LOSS = new LossModel(0.05, 4);

  @Spec private CommandSpec spec;
  @Mixin private final StreamOptions stream = new StreamOptions();

  @Option(names = "--minutes", paramLabel = "N", description = "Default: 20.")
  private int minutes = 20;

  @Override
  public Integer call() throws IOException, InterruptedException {
    PrintWriter out = spec.commandLine().getOut();
    try (LiveLab lab = new LiveLab()) {
      Host host = lab.addHost();
      Lan.impair(host, LOSS.channel(1));
      LabProcess receiver = lab.receive(host, "--output=udp://127.0.0.1:9");
      LabProcess sender = stream.send(lab, "--repair-budget=5%");
      out.println("Resident megabytes\nminute  sender  its ffmpeg  receiver");
      for (int minute = 1; minute <= minutes; minute++) {
        Thread.sleep(60_000);
        sender.require(sender.handle().isAlive(), "ended early");
        receiver.require(receiver.handle().isAlive(), "ended early");
        out.printf(
            Locale.ROOT,
            "%6d  %6.1f  %10.1f  %8.1f%n",
            minute,
            Usage.of(sender.handle().toHandle()).megabytes(),
            Usage.ofChildren(sender.handle().toHandle()).megabytes(),
            Usage.of(receiver.handle().toHandle()).megabytes());
        out.flush();
      }
      LiveLab.stop(sender);
      out.print(Files.readString(sender.log()));
      out.flush();
    }
    return 0;
  }
}
