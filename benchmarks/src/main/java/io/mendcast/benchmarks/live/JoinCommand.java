package io.mendcast.benchmarks.live;

import io.mendcast.benchmarks.lab.Host;
import io.mendcast.benchmarks.lab.LabProcess;
import io.mendcast.benchmarks.live.Viewer.Picture;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** Starts one receiver after another in mid-stream, and times the first exact picture of each. */
@Command(name = "join", description = "How soon a receiver that joins has a picture.")
@SuppressWarnings("NullAway.Init") // picocli fills in the spec.
final class JoinCommand implements Callable<Integer> {
  private static final int PICTURES_WATCHED = 10;

  @Spec private CommandSpec spec;
  @Mixin private final StreamOptions stream = new StreamOptions();

  @Option(names = "--trials", paramLabel = "N", description = "Default: 20.")
  private int trials = 20;

  @Option(names = "--proxy", description = "Let the receivers report through a proxy.")
  private boolean proxied;

  @Override
  public Integer call() throws IOException, InterruptedException {
    try (LiveLab lab = new LiveLab()) {
      String[] feedback = proxied ? new String[] {lab.proxy()} : new String[0];
      Viewer intact = lab.watch(lab.addHost(), feedback);
      LabProcess sender = stream.send(lab);
      intact.awaitPictures(PICTURES_WATCHED);
      Host host = lab.addHost();
      List<Viewer> joiners = new ArrayList<>();
      for (int trial = 0; trial < trials; trial++) {
        Viewer joiner = lab.watch(host, feedback);
        joiner.awaitPictures(PICTURES_WATCHED);
        LiveLab.stop(joiner.process());
        joiners.add(joiner);
      }
      LiveLab.stop(sender);
      report(joiners, intact.intactPictures());
    }
    return 0;
  }

  private void report(List<Viewer> joiners, Map<Long, Picture> sent)
      throws IOException, InterruptedException {
    List<Double> sinceJoin = new ArrayList<>();
    List<Double> sinceStart = new ArrayList<>();
    for (Viewer joiner : joiners) {
      Picture first =
          joiner.pictures().values().stream()
              .filter(picture -> Viewer.hasExactly(sent, picture))
              .findFirst()
              .orElseThrow(() -> new IOException("a joiner had no exact picture"));
      sinceJoin.add((first.cameNanos() - joiner.joinedNanos()) / 1e6);
      sinceStart.add((first.cameNanos() - joiner.startNanos()) / 1e6);
    }
    PrintWriter out = spec.commandLine().getOut();
    out.printf("%d joiners, reporting %s%n", trials, proxied ? "through a proxy" : "directly");
    out.println("Milliseconds until the first exact picture is put out:");
    out.println("  from joining the group: " + Spread.of(sinceJoin, 0));
    out.println("  from the start of the command: " + Spread.of(sinceStart, 0));
    out.flush();
  }
}
