package io.mendcast.benchmarks.lab;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.AccessPoint;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The receivers' side of the network.
 *
 * @param losses one for each receiver
 * @param accessPoint what they are behind, unless they are on the wire
 */
public record Audience(List<LossModel> losses, @Nullable AccessPoint accessPoint) {
  /** Five good stations and a bad one, behind an access point that nobody has tuned. */
  public static final Audience ROOM =
      new Audience(
          Stream.of(0.02, 0.03, 0.05, 0.05, 0.08, 0.3).map(LossModel::independent).toList(),
          AccessPoint.USUAL);

  private static final String PROGRAM = "access-point";

  /** Builds the access point, if there is one. */
  public void prepare(Toolchain toolchain) throws IOException {
    if (accessPoint != null) {
      toolchain.compile(PROGRAM, "g++");
    }
  }

  /** Adds a host for each receiver, whose datagrams go to the counter "feedback". */
  public List<Host> addTo(Lan lan, long seed, Toolchain toolchain, Path folder)
      throws IOException, InterruptedException {
    List<Host> hosts = new ArrayList<>();
    if (accessPoint == null) {
      for (int i = 0; i < losses.size(); i++) {
        hosts.add(lan.addHost("feedback"));
      }
    } else {
      List<String> command = new ArrayList<>(List.of(toolchain.program(PROGRAM)));
      command.addAll(List.of("" + accessPoint.dtim(), "" + accessPoint.basicRate()));
      command.addAll(List.of("" + accessPoint.multicastBlocked(), "" + seed));
      for (LossModel loss : losses) {
        Host station = lan.addStation();
        command.addAll(List.of("" + station.id(), "" + loss.rate()));
        hosts.add(station);
      }
      lan.startAccessPoint(command, hosts, "feedback", folder);
    }
    // The radio retries unicast, so a station's own loss hits only multicast.
    String match = accessPoint == null ? "" : "meta pkttype multicast";
    SplittableRandom seeds = new SplittableRandom(seed);
    for (int i = 0; i < hosts.size(); i++) {
      Lan.impair(hosts.get(i), losses.get(i).channel(seeds.nextLong()), match);
    }
    return hosts;
  }
}
