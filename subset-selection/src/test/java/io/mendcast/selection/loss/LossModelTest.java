package io.mendcast.selection.loss;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.distribution.BinomialDistribution;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each closed form against Monte Carlo runs of the channel. */
class LossModelTest {
  private static final int TRIALS = 100_000;

  @ParameterizedTest
  @CsvSource({"0.05, 1, 1.0526", "0.1, 2.5, 2.5", "0.5, 1.5, 2", "0.2, 8, 8"})
  void channelKeepsItsRateAndBurstLength(double rate, double burst, double expectedBurst) {
    LossModel.Channel channel = new LossModel(rate, burst).channel(1);
    int lost = 0;
    int bursts = 0;
    boolean previous = false;
    for (int i = 0; i < 2_000_000; i++) {
      boolean drops = channel.drops();
      lost += drops ? 1 : 0;
      bursts += drops && !previous ? 1 : 0;
      previous = drops;
    }
    assertThat(lost / 2e6).isCloseTo(rate, within(0.003));
    assertThat((double) lost / bursts).isCloseTo(expectedBurst, within(0.02 * expectedBurst));
  }

  @Test
  void channelStartsInTheStationaryState() {
    LossModel model = new LossModel(0.2, 50);
    long lost = IntStream.range(0, TRIALS).filter(seed -> model.channel(seed).drops()).count();
    assertThat((double) lost / TRIALS).isCloseTo(0.2, within(0.005));
  }

  @ParameterizedTest
  @CsvSource({"0.05, 256", "0.5, 12", "0.99, 256", "0.1, 0"})
  void independentLossesAreBinomial(double rate, int packets) {
    double[] distribution = LossModel.independent(rate).lossDistribution(packets);
    BinomialDistribution binomial = new BinomialDistribution(packets, rate);
    assertThat(distribution).hasSize(packets + 1);
    for (int m = 0; m <= packets; m++) {
      assertThat(distribution[m]).isCloseTo(binomial.probability(m), within(1e-12));
    }
  }

  @ParameterizedTest
  @CsvSource({"0.1, 1, 16", "0.1, 2.5, 16", "0.3, 8, 40"})
  void lossDistributionMatchesTheChannel(double rate, double burst, int packets) {
    LossModel model = new LossModel(rate, burst);
    double[] seen = new double[packets + 1];
    for (int trial = 0; trial < TRIALS; trial++) {
      seen[losses(model.channel(trial), packets)] += 1.0 / TRIALS;
    }
    assertThat(model.lossDistribution(packets)).containsExactly(seen, within(0.005));
    assertThat(Arrays.stream(model.lossDistribution(packets)).sum()).isCloseTo(1, within(1e-12));
  }

  @ParameterizedTest
  @CsvSource({"0.05, 1, 100, 0.01", "0.1, 3, 40, 0.05", "0.4, 1, 1, 0.1"})
  void parityIsEnoughAndOneLessIsNot(double rate, double burst, int packets, double failure) {
    LossModel model = new LossModel(rate, burst);
    int parity = model.parityFor(packets, failure);
    assertThat(failures(model, packets, parity)).isLessThanOrEqualTo(failure);
    assertThat(failures(model, packets, parity - 1)).isGreaterThan(failure);
  }

  @Test
  void aPerfectLinkNeedsNoParityAndADeadOneHitsTheCap() {
    assertThat(new LossModel(0, 4).parityFor(200, 0)).isZero();
    assertThat(new LossModel(0, 4).lossDistribution(2)).containsExactly(1, 0, 0);
    assertThat(new LossModel(1, 4).parityFor(200, 0.01)).isEqualTo(255);
    assertThat(new LossModel(1, 4).lossDistribution(2)).containsExactly(0, 0, 1);
  }

  @Test
  void rejectsWhatIsNotAModel() {
    assertThatIllegalArgumentException().isThrownBy(() -> LossModel.independent(1.1));
    assertThatIllegalArgumentException().isThrownBy(() -> new LossModel(0.1, Double.NaN));
  }

  @ParameterizedTest
  @CsvSource({"0.05, 1, 1", "0.05, 1, 20", "0.1, 3, 8"})
  void expectedResendsAndParityMatchAGroup(double rate, double burst, int receivers) {
    LossModel model = new LossModel(rate, burst);
    double resends = 0;
    double parity = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      int anyone = 0;
      int worst = 0;
      for (int receiver = 0; receiver < receivers; receiver++) {
        LossModel.Channel channel = model.channel((long) trial * receivers + receiver);
        int lost = 0;
        for (int packet = 0; packet < 12; packet++) {
          lost |= channel.drops() ? 1 << packet : 0;
        }
        anyone |= lost;
        worst = Math.max(worst, Integer.bitCount(lost));
      }
      resends += (double) Integer.bitCount(anyone) / TRIALS;
      parity += (double) worst / TRIALS;
    }
    assertThat(RepairCost.expectedResends(model, 12, receivers)).isCloseTo(resends, within(0.03));
    assertThat(RepairCost.expectedParity(model, 12, receivers)).isCloseTo(parity, within(0.03));
  }

  @ParameterizedTest
  @CsvSource({"0.1, 1, 20, 2", "0.1, 1, 40, 4", "0.1, 2.5, 20, 4", "0.2, 6, 10, 6", "0.1, 2, 0, 3"})
  void residualLossMatchesAProtectedSubset(double rate, double burst, int covered, int parity) {
    LossModel model = new LossModel(rate, burst);
    double left = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      LossModel.Channel channel = model.channel(trial);
      left += losses(channel, 40 - covered);
      int inSubset = losses(channel, covered);
      left += inSubset + losses(channel, parity) > parity ? inSubset : 0;
    }
    assertThat(RepairCost.residualLoss(model, 40, covered, parity))
        .isCloseTo(left / 40 / TRIALS, within(0.0015));
  }

  @ParameterizedTest
  @CsvSource({"0.05, 1, 8", "0.2, 3, 4"})
  void parityUntilRepairedMatchesAGroup(double rate, double burst, int receivers) {
    LossModel model = new LossModel(rate, burst);
    double parity = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
      int most = 0;
      for (int receiver = 0; receiver < receivers; receiver++) {
        LossModel.Channel channel = model.channel((long) trial * receivers + receiver);
        int sent = 0;
        for (int lacking = losses(channel, 20); lacking > 0; sent++) {
          lacking -= channel.drops() ? 0 : 1;
        }
        most = Math.max(most, sent);
      }
      parity += (double) most / TRIALS;
    }
    assertThat(RepairCost.expectedParityUntilRepaired(model, 20, receivers))
        .isCloseTo(parity, within(0.05));
  }

  private static double failures(LossModel model, int packets, int parity) {
    return IntStream.range(0, TRIALS)
            .filter(trial -> losses(model.channel(trial), packets + parity) > parity)
            .count()
        / (double) TRIALS;
  }

  private static int losses(LossModel.Channel channel, int packets) {
    int lost = 0;
    for (int i = 0; i < packets; i++) {
      lost += channel.drops() ? 1 : 0;
    }
    return lost;
  }
}
