package io.mendcast.simulator;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.google.common.primitives.Bytes;
import io.mendcast.selection.Scheme;
import io.mendcast.selection.loss.LossModel;
import io.mendcast.sender.settings.SenderSettings;
import io.mendcast.sender.view.SenderView;
import io.mendcast.testkit.Needs;
import io.mendcast.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Holds what the sender believes to what its receivers really put out. */
class SenderViewTest {
  private static Clip clip;
  private final List<SenderView> views = new ArrayList<>();

  @BeforeAll
  static void readClip() throws IOException {
    byte[] once =
        Files.readAllBytes(
            Needs.checkout().resolve("cli/src/main/resources/io/mendcast/cli/demo.ts"));
    clip = Clip.of(Bytes.concat(once, once, once, once));
  }

  @ParameterizedTest
  @CsvSource({
    "AUTO, 0.05, 8, 0, 0.05",
    "TYPE2, 0.05, 8, 0, 0.05",
    "AUTO, 0.02, 8, 0, 0.05",
    "AUTO, 0.25, 8, 0, 0.001",
    "AUTO, 0.05, 12, 4, 0.05",
    "AUTO, 0.05, 120, 0, 0.05",
    "AUTO, 0.05, 120, 60, 0.05"
  })
  @Slow
  void estimatesTheFramesIntact(
      Scheme scheme, double budget, int receivers, int fanout, double tolerance) {
    Result truth = watch(settings().scheme(scheme).repairBudget(budget), receivers, fanout);
    double estimate =
        views.subList(views.size() / 2, views.size()).stream()
            .mapToDouble(view -> Objects.requireNonNull(view.framesIntact()))
            .average()
            .orElseThrow();
    assertThat(estimate).isCloseTo(truth.framesIntact(), within(tolerance));
    for (SenderView view : views) {
      assertThat(view.receivers()).hasSizeLessThanOrEqualTo(24);
      assertThat(view.windows()).hasSizeLessThanOrEqualTo(6);
    }
  }

  @Test
  void makesNoEstimateWhereReportsCarryNoLosses() {
    watch(settings().scheme(Scheme.FEC), 4, 0);
    assertThat(views).allMatch(view -> view.framesIntact() == null);
  }

  @Test
  void watchingChangesNothing() {
    SenderSettings.Builder settings = settings().repairBudget(0.05);
    assertThat(watch(settings, 4, 0))
        .isEqualTo(Simulation.run(scenario(settings, 4, 0), 1, share -> {}));
  }

  @Test
  void namesTheWorstFirstAndRepairsOnlyWithinTheSubset() {
    watch(settings().repairBudget(0.05), 8, 4);
    SenderView view = views.get(views.size() / 2);
    assertThat(view.proxies())
        .map(proxy -> proxy.address().getHostString())
        .containsExactlyInAnyOrder("proxy-1-0", "proxy-1-1");
    assertThat(view.receivers()).hasSize(8).allMatch(SenderView.Peer::proxied);
    assertThat(view.receivers()).map(peer -> -peer.residualLoss()).isSorted();
    StringBuilder subsetWhereRepaired = new StringBuilder();
    for (SenderView.Window window : view.windows()) {
      for (String losses : window.losses()) {
        for (int at = losses.indexOf('o'); at >= 0; at = losses.indexOf('o', at + 1)) {
          subsetWhereRepaired.append(window.subset().charAt(at));
        }
      }
    }
    assertThat(subsetWhereRepaired).matches("#{10,}");
  }

  private Result watch(SenderSettings.Builder settings, int receivers, int fanout) {
    return Simulation.watch(scenario(settings, receivers, fanout), 1, views::add);
  }

  private static SenderSettings.Builder settings() {
    return SenderSettings.builder(Scenario.GROUP);
  }

  private static Scenario scenario(SenderSettings.Builder settings, int receivers, int fanout) {
    // One receiver in four loses nothing, and so is in no sample of those that lack something.
    NetworkConditions lan =
        NetworkConditions.lan(
            (receiver, seed) ->
                NetworkConditions.Loss.of(LossModel.independent(receiver % 4 == 3 ? 0 : 0.05))
                    .channel(receiver, seed));
    return new Scenario(clip, settings.build(), receivers, lan, fanout, false);
  }
}
