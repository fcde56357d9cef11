package io.mendcast.benchmarks.lab;

import static com.google.common.base.Preconditions.checkArgument;
import static java.util.Objects.requireNonNullElse;

import io.mendcast.selection.loss.LossModel;
import io.mendcast.simulator.AccessPoint;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of the lab that describe its {@link Audience}. */
final class AudienceOptions {
  @Option(names = "--receivers", paramLabel = "N", description = "One host each.")
  private int receivers = 8;

  @Option(
      names = "--loss",
      split = ",",
      paramLabel = "SHARE",
      description = "Of each one's inbound UDP. A list gives one receiver for each share.")
  private List<String> losses = List.of("5%");

  @Option(names = "--burst", paramLabel = "PACKETS", description = "Mean length; 1: independent.")
  private double burst = 1;

  @Option(
      names = "--room",
      description = "In place of those three: --loss 2%%,3%%,5%%,5%%,8%%,30%% and an access point.")
  private boolean room;

  @Option(
      names = "--dtim",
      paramLabel = "BEACONS",
      description = "An access point holds multicast so long; 2 if left out.")
  private @Nullable Integer dtim;

  @Option(
      names = "--basic-rate",
      paramLabel = "MBIT/S",
      description = "An access point sends multicast so fast; 6 if left out.")
  private @Nullable Double basicMegabits;

  @Option(names = "--drop-multicast", description = "An access point passes only multicast DNS.")
  private boolean dropMulticast;

  /** Throws {@link IllegalArgumentException} if an option is out of range. */
  Audience audience() {
    checkArgument(burst >= 1 && Double.isFinite(burst), "--burst is at least 1");
    int count = losses.size() > 1 ? losses.size() : receivers;
    checkArgument(
        count >= 1 && count <= Lan.MAX_RECEIVERS,
        "--receivers runs from 1 to %s",
        Lan.MAX_RECEIVERS);
    List<LossModel> stated = losses.stream().map(this::model).toList();
    List<LossModel> each = stated.size() > 1 ? stated : Collections.nCopies(count, stated.get(0));
    return new Audience(room ? Audience.ROOM.losses() : each, accessPoint());
  }

  private LossModel model(String share) {
    checkArgument(
        share.matches("\\d{1,2}(\\.\\d+)?%|0"), "--loss is a share below 100%; write it like 5%");
    return new LossModel(Double.parseDouble(share.replace("%", "")) / 100, burst);
  }

  private @Nullable AccessPoint accessPoint() {
    if (!room && dtim == null && basicMegabits == null && !dropMulticast) {
      return null;
    }
    return new AccessPoint(
        requireNonNullElse(dtim, AccessPoint.USUAL.dtim()),
        basicMegabits == null ? AccessPoint.USUAL.basicRate() : basicMegabits * 1e6,
        dropMulticast);
  }
}
