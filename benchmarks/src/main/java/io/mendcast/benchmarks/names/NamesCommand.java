package io.mendcast.benchmarks.names;

import static io.mendcast.benchmarks.names.WaitingCrowd.FOUND;

import com.google.common.io.MoreFiles;
import com.google.common.io.RecursiveDeleteOption;
import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.lab.Lan;
import io.mendcast.selection.loss.LossModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.concurrent.TimeUnit;

/**
 * The {@code benchmarks/names} command. It counts the multicast DNS of a crowd that waits for an
 * absent name beside an unrelated sender, and then times how soon the crowd finds the stream.
 */
final class NamesCommand {
  private static final int HOSTS = 5;
  private static final int EACH = 20;
  private static final double LOSS = 0.2;
  private static final String NAME = "Lecture";

  private final Path checkout = Path.of(System.getProperty("mendcast.root", "."));
  private final Lan lan;
  private final Path folder;

  private NamesCommand(Lan lan, Path folder) {
    this.lan = lan;
    this.folder = folder;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Path folder = Files.createTempDirectory("mendcast-names");
    try (Lan lan = Lan.create()) {
      new NamesCommand(lan, folder).run();
    }
    MoreFiles.deleteRecursively(folder, RecursiveDeleteOption.ALLOW_INSECURE);
  }

  private void run() throws IOException, InterruptedException {
    Host senders = lan.addHost("streams");
    lan.count(senders, "dns", "udp sport 5353");
    send(senders, "Unrelated").awaitSaid("announcing", 1);
    List<LabProcess> crowds = new ArrayList<>();
    for (int i = 0; i < HOSTS; i++) {
      Host host = lan.addHost("dns");
      Lan.impair(host, LossModel.independent(LOSS).channel(i));
      crowds.add(host.start("crowd" + i, WaitingCrowd.command(NAME, EACH), folder));
    }
    for (LabProcess crowd : crowds) {
      crowd.awaitSaid(WaitingCrowd.WAITING, EACH);
    }
    for (int minute = 1; minute <= 2; minute++) {
      long before = minute == 1 ? 0 : lan.counted("dns").packets();
      TimeUnit.MINUTES.sleep(1);
      long packets = lan.counted("dns").packets() - before;
      System.out.printf(
          Locale.ROOT,
          "minute %d: %d DNS packets, %.2f a second%n",
          minute,
          packets,
          packets / 60.0);
    }

    long startMillis = System.currentTimeMillis();
    send(senders, NAME);
    LongSummaryStatistics millis = new LongSummaryStatistics();
    for (LabProcess crowd : crowds) {
      crowd.awaitSaid(FOUND, EACH);
      Files.readAllLines(crowd.log()).stream()
          .filter(line -> line.startsWith(FOUND))
          .forEach(line -> millis.accept(Long.parseLong(line.replace(FOUND, "")) - startMillis));
    }
    System.out.printf(
        Locale.ROOT,
        "%d found the stream %d to %d ms after its sender's process started%n",
        millis.getCount(),
        millis.getMin(),
        millis.getMax());
  }

  private LabProcess send(Host host, String name) throws IOException {
    String launcher = checkout.resolve("mendcast").toString();
    String clip = checkout.resolve("cli/src/main/resources/io/mendcast/cli/demo.ts").toString();
    return host.start(
        name, List.of(launcher, "send", "--input", clip, "--loop", "--name", name), folder);
  }
}
